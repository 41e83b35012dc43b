import type { Atoms } from "../kernels/atoms.js";
import type { Detail } from "../kernels/pair-kernel.js";
import type { Precision } from "../kernels/pair-scales.js";
import type { System } from "../system/system.js";

export interface ForceSettings {
  readonly precision: Precision;
  /** Left out, the force field picks one. */
  readonly skin?: number;
}

/** A force field at work on one set of atoms. */
export interface Forces {
  /** Fills `atoms.force`. Only forces from outside the engine return a promise. */
  evaluate(detail: Detail): Promise<void> | undefined;
  /** For the whole box, as of the last evaluation with `Detail.totals`. */
  readonly energy: number;
  /** Σ r⊗f, likewise: xx, yy, zz, xy, xz, yz. */
  readonly virial: readonly number[];
  readonly skin: number;
  /** The size of the largest atom. */
  readonly diameter: number;
  /** The least move that the forces can see. */
  readonly resolution: number;
}

/** How the atoms interact. */
export interface ForceField {
  readonly kind: string;
  /** @internal */
  attach(atoms: Atoms, system: System, settings: ForceSettings): Forces;
}
