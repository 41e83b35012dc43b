import { oneOf, positive } from "../errors.js";
import { Random, Stream } from "../kernels/random.js";
import { HELD, type Thermostat, type ThermostatOptions } from "./thermostat.js";

export interface CsvrOptions extends ThermostatOptions {
  /** The time over which the kinetic energy forgets its value. The default is 50 steps. */
  readonly relaxationTime?: number;
}

export const defaultRelaxationTime = (timestep: number): number => 50 * timestep;

/** Canonical sampling through velocity rescaling. Bussi, Donadio & Parrinello (2007), eq. A7. */
export function csvr({ relaxationTime, hold = "v" }: CsvrOptions = {}): Thermostat {
  if (relaxationTime !== undefined) positive("thermostat.relaxation_time", relaxationTime);
  return {
    kind: "csvr",
    ensemble: "canonical",
    hold: oneOf("thermostat.hold", hold, HELD),
    attach({ machine }, { seed }, { timestep, degreesOfFreedom }) {
      const random = new Random(machine, seed, Stream.thermostat);
      const kept = machine.kernels.exp(-timestep / (relaxationTime ?? defaultRelaxationTime(timestep)));
      const state = { draws: 0 };
      return {
        state,
        after(kinetic, target) {
          const noise = ((1 - kept) * target) / (degreesOfFreedom * kinetic);
          const along = Math.sqrt(kept) + Math.sqrt(noise) * random.normal(state.draws, 0);
          return Math.sqrt(along * along + noise * random.chiSquared(state.draws++, 1, degreesOfFreedom - 1));
        },
        level: (now) => now.w,
      };
    },
  };
}
