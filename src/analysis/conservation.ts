import { brief } from "../errors.js";
import { Detail } from "../kernels/pair-kernel.js";
import type { Observation } from "./observer.js";

/** A change in total energy over this fraction of the mean kinetic energy draws a warning. */
const TOLERATED = 0.05;

/** Watches the total energy of a run that should conserve it. */
export function conservation(every: number): Observation {
  const state = { samples: 0, kinetic: 0, first: 0, last: 0 };
  return {
    every,
    state,
    detail: Detail.totals,
    observe({ thermo }) {
      const { total_energy, kinetic_energy } = thermo();
      if (state.samples++ === 0) state.first = total_energy;
      state.last = total_energy;
      state.kinetic += kinetic_energy;
    },
    report(findings) {
      if (Math.abs(state.last - state.first) <= (TOLERATED * state.kinetic) / state.samples) return;
      findings.warn(
        `The total energy went from ${brief(state.first)} to ${brief(state.last)} per atom, though it should be constant. ` +
          "Use a smaller timestep, or shift the potential so that it does not jump at the cutoff.",
      );
    },
  };
}
