import type { UnitsName } from "./units.js";

export interface DeclaredPair {
  readonly species: readonly [string, string];
  readonly epsilon: number;
  readonly sigma: number;
  readonly cutoff?: number;
}

/** What a file says about its atoms, beside where they are. A force field must honour it or refuse it. */
export interface Declared {
  readonly file?: string;
  readonly units?: UnitsName;
  /** For each atom, in e. */
  readonly charges?: ArrayLike<number>;
  /** Two atoms for each. */
  readonly bonds?: readonly number[];
  readonly angles?: number;
  readonly torsions?: number;
  /** Lennard-Jones parameters. */
  readonly pairs?: readonly DeclaredPair[];
  /** For each type, as LAMMPS has them. */
  readonly bondCoefficients?: readonly (readonly number[])[];
  readonly angleCoefficients?: readonly (readonly number[])[];
  /** A description of any others. */
  readonly unknownCoefficients?: string;
}

export const IGNORABLE = ["charges", "bonds", "coefficients"] as const;
export type Ignorable = (typeof IGNORABLE)[number];

/** Drops what the user has said may be ignored. */
export function without(declared: Declared, ignored: readonly Ignorable[]): Declared {
  const { file, units, charges, bonds, angles, torsions, ...coefficients } = declared;
  return {
    file,
    units,
    ...(ignored.includes("charges") ? {} : { charges }),
    ...(ignored.includes("bonds") ? {} : { bonds, angles, torsions }),
    ...(ignored.includes("coefficients") ? {} : coefficients),
  };
}
