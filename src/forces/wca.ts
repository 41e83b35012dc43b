import type { ForceField } from "./force-field.js";
import { type MixingOptions, mixPairs } from "./mixing.js";
import { NO_TAIL, PairForces } from "./pair-forces.js";

/** 2^(1/6), where the Lennard-Jones potential has its minimum. */
const MINIMUM = 1.122462048309373;

/** φ(r) = 4ε[(σ/r)¹² − (σ/r)⁶] + ε for r < 2^(1/6)σ, and zero beyond. Weeks, Chandler & Andersen (1971). */
export function wca(options: MixingOptions = {}): ForceField {
  return {
    kind: "wca",
    attach(atoms, system, settings) {
      const table = mixPairs(options, system).map(({ sigma, epsilon }) => ({
        sigma,
        epsilon,
        cutoff: MINIMUM * sigma,
        shift: -epsilon,
      }));
      return new PairForces(atoms, system, settings, table, NO_TAIL);
    },
  };
}
