import { positive, RunError } from "../errors.js";
import type { Atoms, Vector } from "../kernels/atoms.js";
import { Detail } from "../kernels/pair-kernel.js";
import { finestUnit, UNIT_QUANTUM } from "../kernels/pair-scales.js";
import { Vectors } from "../kernels/vectors.js";
import { toPositions } from "../system/coordinates.js";
import type { Pending } from "../system/pending.js";
import { type Aside, type ForceField, type Forces, NO_VIRIAL } from "./force-field.js";

/** What a potential finds, for the whole box and in the system's units. */
export interface Evaluation {
  readonly energy: number;
  /** Interleaved: x, y, z. */
  readonly forces: ArrayLike<number>;
  /** Σ r⊗f: xx, yy, zz, xy, xz, yz. Without it there is no pressure. */
  readonly virial?: readonly number[];
}

export interface CustomOptions {
  /** Set if the forces do not sum to zero, as in a trap, so that the centre of mass has thermal motion too. */
  readonly anchored?: boolean;
  /** How far the atoms are moved to find second derivatives. The default is 10⁻⁴; noisy forces need more. */
  readonly probe?: number;
}

/** Forces that are found in floating point, by whatever means, and then rounded. */
export class RoundedForces implements Forces {
  energy = 0;
  virial: readonly number[] = NO_VIRIAL;
  readonly skin = 0;
  readonly diameter = 1;
  readonly resolution: number;
  private readonly vectors: Vectors;
  private readonly found: Float64Array;

  constructor(
    private readonly atoms: Atoms,
    readonly probe: number,
    private readonly compute: (positions: Float64Array, aside?: Aside) => Evaluation | Promise<Evaluation>,
  ) {
    atoms.struct.forceQuantum = UNIT_QUANTUM;
    this.resolution = finestUnit(atoms.box);
    this.vectors = new Vectors(atoms);
    this.found = this.vectors.create();
  }

  evaluate(detail: Detail, aside?: Aside): Pending {
    if (detail === Detail.nothing) return;
    const { position, image, box } = this.atoms;
    const outcome = this.compute(toPositions(position, image, box), aside);
    if (outcome instanceof Promise) return outcome.then((found) => this.accept(found, detail));
    this.accept(outcome, detail);
  }

  private accept(outcome: Evaluation, detail: Detail): void {
    const { found } = this;
    if (
      outcome?.forces?.length !== found.length ||
      typeof outcome.energy !== "number" ||
      (outcome.virial ?? NO_VIRIAL).length !== 6
    ) {
      throw new RunError(
        `The potential must give { energy, forces }, with ${found.length} forces, and if it has a virial, six numbers for that.`,
      );
    }
    if (!Number.isFinite(outcome.energy)) throw new RunError(`The potential gave an energy of ${outcome.energy}.`);
    found.set(outcome.forces);
    this.atoms.force.fill(0n);
    this.vectors.addToForces(1, found);
    if (detail < Detail.totals) return;
    this.energy = outcome.energy;
    this.virial = outcome.virial ? [...outcome.virial] : NO_VIRIAL;
  }
}

/** A potential of the user's own. `compute` gets unwrapped positions, interleaved, and may return a promise. */
export function customForces(
  compute: (positions: Float64Array, box: Vector) => Evaluation | Promise<Evaluation>,
  { anchored = false, probe = 1e-4 }: CustomOptions = {},
): ForceField {
  positive("probe", probe);
  return {
    kind: "custom",
    attach(atoms) {
      atoms.anchored = anchored;
      return new RoundedForces(atoms, probe, (positions) => compute(positions, atoms.box));
    },
  };
}
