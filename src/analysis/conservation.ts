import { brief } from "../errors.js";
import { Detail } from "../kernels/pair-kernel.js";
import type { Observation, Scene } from "./observer.js";

/** A change in total energy over this fraction of the mean kinetic energy draws a warning. */
const TOLERATED = 0.05;

/** Watches the total energy of a run that should conserve it. */
export function conservation({ system, conditions }: Scene, every: number): Observation {
  // The sums are of the change from the first value, which keeps their digits, against the sample's number.
  const state = { samples: 0, kinetic: 0, first: 0, last: 0, lowest: 0, highest: 0, sum: 0, squares: 0, products: 0 };
  return {
    every,
    state,
    detail: Detail.totals,
    observe({ thermo }) {
      const { total_energy, kinetic_energy } = thermo();
      if (state.samples === 0) state.first = total_energy;
      const change = total_energy - state.first;
      state.last = change;
      state.lowest = Math.min(state.lowest, change);
      state.highest = Math.max(state.highest, change);
      state.sum += change;
      state.squares += change * change;
      state.products += change * state.samples++;
      state.kinetic += kinetic_energy;
    },
    report(findings) {
      const { samples, first, last, sum } = state;
      if (samples < 2) return;
      findings.add("energy_first", "energy", first);
      for (const name of ["last", "lowest", "highest"] as const)
        findings.add(`energy_${name}`, "energy", first + state[name]);
      const covariance = state.products - (sum * (samples - 1)) / 2;
      const slope = covariance / ((samples * (samples * samples - 1)) / 12);
      const residual = Math.max(0, state.squares - (sum * sum) / samples - slope * covariance);
      findings.add("energy_fluctuation", "energy", system.atoms * Math.sqrt(residual / samples));
      findings.add("energy_drift", "power", slope / (every * conditions.timestep));
      if (Math.abs(last) <= (TOLERATED * state.kinetic) / samples) return;
      findings.warn(
        `The total energy went from ${brief(first)} to ${brief(first + last)} per atom, though it should be constant. ` +
          "Use a smaller timestep, or shift the potential so that it does not jump at the cutoff.",
      );
    },
  };
}
