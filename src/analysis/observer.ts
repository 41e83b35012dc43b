import type { Forces } from "../forces/force-field.js";
import type { Atoms } from "../kernels/atoms.js";
import type { Detail } from "../kernels/pair-kernel.js";
import type { Conditions } from "../system/conditions.js";
import type { System } from "../system/system.js";
import type { Findings } from "./findings.js";
import type { Thermo } from "./thermo.js";

/** What there is to observe. */
export interface Scene {
  readonly system: System;
  readonly atoms: Atoms;
  readonly forces: Forces;
  readonly conditions: Conditions;
}

/** One moment of a run. `atoms.velocity` is on the step. */
export interface Frame {
  readonly step: number;
  /** Only for an observation whose `detail` includes the totals. */
  thermo(): Thermo;
}

/** An observer at work on one simulation. */
export interface Observation {
  /** Steps between samples. */
  readonly every: number;
  readonly detail: Detail;
  /** Forgets any earlier run. The next one has `steps` steps and is first observed at step 0. */
  begin(steps: number): void;
  observe(frame: Frame): void;
  report(findings: Findings): void;
}

/** Something to measure as a simulation runs. */
export interface Observer {
  readonly kind: string;
  /** @internal */
  attach(scene: Scene): Observation;
}
