import { positive } from "../errors.js";
import type { Vector } from "../kernels/atoms.js";
import { Detail } from "../kernels/pair-kernel.js";
import { finestUnit, UNIT_QUANTUM } from "../kernels/pair-scales.js";
import { Vectors } from "../kernels/vectors.js";
import { toCoordinates } from "../system/coordinates.js";
import { type ForceField, NO_VIRIAL } from "./force-field.js";

export interface HarmonicOptions {
  /** k = mω². The default is 1. */
  readonly stiffness?: number;
  /** The default is the middle of the box. */
  readonly centre?: Vector;
}

export const middleOf = ([x, y, z]: Vector): [number, number, number] => [x / 2, y / 2, z / 2];

/** U = ½k|r − centre|² for each atom, to the nearest image of the centre. The atoms do not feel one another. */
export function harmonic({ stiffness = 1, centre }: HarmonicOptions = {}): ForceField {
  positive("potential.stiffness", stiffness);
  return {
    kind: "harmonic",
    weight: 0,
    attach(atoms, { box }) {
      const vectors = new Vectors(atoms);
      const offsets = vectors.create();
      const { coordinates } = toCoordinates(centre ?? middleOf(box), box);
      const size = Math.min(...box) / 64;
      atoms.anchored = true;
      atoms.struct.forceQuantum = stiffness * size * UNIT_QUANTUM;
      const forces = {
        energy: 0,
        virial: NO_VIRIAL,
        skin: 0,
        diameter: size,
        resolution: size * UNIT_QUANTUM + finestUnit(box),
        probe: size / 1000,
        evaluate(detail: Detail): void {
          vectors.offsetsFrom(offsets, coordinates);
          atoms.force.fill(0n);
          vectors.addToForces(-stiffness, offsets);
          if (detail >= Detail.totals) forces.energy = 0.5 * stiffness * vectors.dot(offsets, offsets);
        },
        multiplyHessian(direction: Float64Array, out: Float64Array): void {
          vectors.combine(out, stiffness, direction);
        },
      };
      return forces;
    },
  };
}
