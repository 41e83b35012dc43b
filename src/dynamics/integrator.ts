import type { Observation } from "../analysis/observer.js";
import type { Forces } from "../forces/force-field.js";
import type { Atoms } from "../kernels/atoms.js";
import type { ExactSums } from "../kernels/exact.js";
import type { Detail } from "../kernels/pair-kernel.js";
import type { Conditions } from "../system/conditions.js";

import type { System } from "../system/system.js";

/** What a step must offer if a run is to be played backwards. */
export interface Reversal {
  reverse(): void;
  /** In units of the impulse of one force quantum over half a step. */
  totalMomentum(exact: ExactSums): bigint[];
}

/** An integrator at work. A step is `advance`, an evaluation of the forces, and `complete`. */
export interface Stepper {
  readonly conditions: Conditions;
  /** What it needs of the forces on every step. */
  readonly detail: Detail;

  readonly reversal?: Reversal;
  /** What only this integrator can measure. */
  observations?(every: number): Observation[];
  /** Takes up `atoms.velocity`, with the forces at the present positions. */
  adoptVelocities(): void;
  /** Makes `atoms.velocity` the best estimate on the step. It never changes the trajectory. */
  fillVelocities(): void;
  advance(): void;
  complete(): void;
  /** Called after each step of equilibration, and at no other time. */
  tune?(): void;
}

/** How the atoms move. */
export interface Integrator {
  readonly kind: string;
  readonly timestep: number;
  /** @internal Set if the usual interval would bias the averages. */
  readonly sampleEvery?: number;
  /** @internal Set if its steps gain nothing from threads. */
  readonly serial?: boolean;
  /** @internal */
  attach(atoms: Atoms, system: System, forces: Forces): Stepper;
}

export interface IntegratorOptions {
  readonly timestep: number;
}

/** Newton's equations keep the energy and the three components of momentum. */
export function constantEnergy(system: System, timestep: number): Conditions {
  return { ensemble: "microcanonical", timestep, degreesOfFreedom: 3 * system.atoms - 3 };
}
