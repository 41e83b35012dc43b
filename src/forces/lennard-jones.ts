import { InputError, positive } from "../errors.js";
import type { PairCoefficients } from "../kernels/pair-scales.js";
import type { System } from "../system/system.js";
import type { ForceField } from "./force-field.js";
import { type MixingOptions, mixPairs, type PairOverride } from "./mixing.js";
import { NO_TAIL, PairForces, type Tail } from "./pair-forces.js";

export interface LennardJonesOptions extends MixingOptions<PairOverride & { readonly cutoff?: number }> {
  /** A length. The default is 2.5 times the largest σ. */
  readonly cutoff?: number;
  /** Raises the potential so that it is zero at the cutoff. */
  readonly shift?: boolean;
  /** Adds to the energy and pressure what a uniform fluid beyond the cutoff would. */
  readonly tail?: boolean;
}

const cube = (value: number): number => value * value * value;

export function defaultCutoff(options: LennardJonesOptions, system: System): number {
  return 2.5 * mixPairs(options, system).reduce((most, pair) => Math.max(most, pair.sigma), 0);
}

/** The integrals of φ and of rφ′ from the cutoff outwards, with g(r) = 1, over a number of ordered pairs. */
export function tailOfPairs(
  { sigma, epsilon, cutoff }: Omit<PairCoefficients, "shift">,
  pairs: number,
  volume: number,
): Tail {
  const scale = (8 * Math.PI * pairs * epsilon * cube(sigma)) / (3 * volume);
  const third = cube(sigma / cutoff);
  return { energy: scale * (cube(third) / 3 - third), virial: scale * ((4 / 3) * cube(third) - 2 * third) };
}

function tailOf(table: readonly PairCoefficients[], system: System): Tail {
  const counts = system.counts();
  return table.reduce((sum, pair, index) => {
    const own = tailOfPairs(
      pair,
      counts[Math.floor(index / counts.length)] * counts[index % counts.length],
      system.volume,
    );
    return { energy: sum.energy + own.energy, virial: sum.virial + own.virial };
  }, NO_TAIL);
}

/** φ(r) = 4ε[(σ/r)¹² − (σ/r)⁶] inside the cutoff, and zero beyond. */
export function lennardJones(options: LennardJonesOptions = {}): ForceField {
  if (options.shift && options.tail) {
    throw new InputError(
      "potential.tail corrects towards the full potential, which potential.shift changes. Choose one.",
      "potential.tail",
    );
  }
  return {
    kind: "lj",
    attach(atoms, system, settings) {
      const common = options.cutoff ?? defaultCutoff(options, system);
      const table = mixPairs(options, system).map(({ sigma, epsilon, override }) => {
        const cutoff = positive("potential.cutoff", override?.cutoff ?? common);
        const sixth = cube((sigma * sigma) / (cutoff * cutoff));
        return { sigma, epsilon, cutoff, shift: options.shift ? 4 * epsilon * sixth * (sixth - 1) : 0 };
      });
      return new PairForces(atoms, system, settings, table, options.tail ? tailOf(table, system) : NO_TAIL);
    },
  };
}
