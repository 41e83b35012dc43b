import { InputError } from "../errors.js";
import type { Vector } from "../kernels/atoms.js";
import type { Declared } from "./declared.js";
import { defineSpecies } from "./species.js";
import type { UnitsName } from "./units.js";

/** Atoms as a file or a script describes them. Vectors are interleaved: x, y, z. */
export interface Structure {
  /** The species of each atom. */
  readonly names: readonly string[];
  readonly positions: ArrayLike<number>;
  readonly velocities?: ArrayLike<number>;
  /** By species. */
  readonly masses?: ReadonlyMap<string, number>;
  readonly box?: Vector;
  /** @internal In place of velocities, in ASE's units. */
  readonly momenta?: ArrayLike<number>;
  /** @internal After shear: how far along x the image above in y has slid. */
  readonly slide?: number;
  /** @internal */
  readonly declared?: Declared;
}

/** ASE's unit of time, Å·√(u/eV), in fs. */
const ASE_TIME = 10.18050571;

/** @internal */
export function velocitiesOf(
  { velocities, momenta, names, masses }: Structure,
  units: UnitsName,
): Float64Array | undefined {
  const given = velocities ?? momenta;
  if (!given) return undefined;
  const found = Float64Array.from(given);
  if (!found.every(Number.isFinite)) throw new InputError("Every velocity must be a finite number.");
  if (velocities) return found;
  if (units === "lj" && !masses?.size) {
    throw new InputError(
      'The file has momenta but no masses. Write the masses too, or velocities as velo:R:3, or use units = "real".',
      "system.file",
    );
  }
  const inertia = new Map(
    [...new Set(names)].map((name) => [
      name,
      defineSpecies(name, masses?.get(name), units).mass * (units === "real" ? ASE_TIME : 1),
    ]),
  );
  return found.map((momentum, k) => momentum / (inertia.get(names[Math.floor(k / 3)]) ?? 1));
}

/** @internal Positions that were unwrapped in the tilted cell, as they would be in the upright one. */
export function upright({ positions, slide }: Structure, box: Vector): ArrayLike<number> {
  if (!slide) return positions;
  return Float64Array.from(positions).map((value, k) =>
    k % 3 === 0 ? value - slide * Math.floor(positions[k + 1] / box[1]) : value,
  );
}
