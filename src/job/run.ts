import type { Findings } from "../analysis/findings.js";
import type { Frame, Observation, Scene, Thermo } from "../analysis/observer.js";
import { measureThermo } from "../analysis/thermo.js";
import { Hold } from "../dynamics/hold.js";
import type { Reversal, Stepper } from "../dynamics/integrator.js";
import { brief, InputError, whole } from "../errors.js";
import { Detail } from "../kernels/pair-kernel.js";
import { type Pending, perform, type Work } from "../system/pending.js";
import { clearState } from "../system/state.js";
import { Nudge } from "./nudge.js";
import { type PaceOptions, Pacer, type Progress } from "./pacer.js";
import { checkReturn, type ReturnOptions, RoundTrip } from "./round-trip.js";
import { explainFailure } from "./state.js";
import { ThermoLog, type ThermoOptions } from "./thermo-log.js";

export interface RunOptions extends PaceOptions, ThermoOptions, ReturnOptions {
  readonly steps: number;
  /** Steps taken first, and not sampled. A constant-energy run holds the system's temperature or energy in them. */
  readonly equilibrate?: number;
}

export function reversalOf(stepper: Stepper): Reversal {
  if (stepper.reversal) return stepper.reversal;
  throw new InputError('Only the "reversible" and "verlet" integrators can be reversed.', "dynamics.reverse");
}

/** Something to do on certain steps, with on-step velocities and forces of the given detail. */
interface Duty {
  readonly detail: Detail;
  isDue(step: number): boolean;
  perform(frame: Frame): Pending;
}

/** One call of `Simulation.run`. Steps count from the start of sampling, so those of equilibration are negative. */
export class Run {
  private readonly equilibrate: number;
  private readonly steps: number;
  private readonly end: number;
  private readonly pacer: Pacer;
  private readonly log: Duty;
  private step: number;

  constructor(
    private readonly scene: Scene,
    private readonly stepper: Stepper,
    private readonly observations: readonly Observation[],
    private readonly options: RunOptions,
  ) {
    this.steps = whole("dynamics.steps", options.steps, 0);
    this.equilibrate = whole("dynamics.equilibrate", options.equilibrate ?? 0, 0);
    if (options.reverse) reversalOf(stepper);
    checkReturn(options);
    const end = options.reverse ? 2 * this.steps + whole("dynamics.beyond", options.beyond ?? 0, 0) : this.steps;
    this.end = end;
    this.step = 0 - this.equilibrate;
    this.pacer = new Pacer(this.equilibrate + end, options);
    this.log = new ThermoLog(scene, options, [this.step, end]);
  }

  async execute(findings: Findings): Promise<void> {
    for (const observation of this.observations) clearState(observation.state);
    try {
      if (this.equilibrate > 0) await this.settle();
      await this.sample(findings);
      await this.stepper.present?.();
    } catch (error) {
      const where = this.step < 0 ? `step ${this.step + this.equilibrate} of equilibration` : `step ${this.step}`;
      throw explainFailure(error, where, this.advice());
    }
    const inOrder = this.observations.toSorted((a, b) => Number(a.late ?? false) - Number(b.late ?? false));
    for (const observation of inOrder) observation.report(findings);
  }

  private async settle(): Promise<void> {
    const hold = new Hold(this.scene, this.stepper, this.equilibrate);
    const holding: Duty = {
      detail: Detail.totals,
      isDue: (step) => hold.isDue(-step),
      perform: ({ step }) => hold.apply(-step),
    };
    // Step 0 is logged with the sampling, once the hold has let go.
    const logging: Duty = {
      detail: this.log.detail,
      isDue: (step) => step < 0 && this.log.isDue(step),
      perform: (frame) => this.log.perform(frame),
    };
    const { stepper } = this;
    const tuning: Duty = {
      detail: Detail.nothing,
      isDue: () => stepper.tune !== undefined,
      perform: () => stepper.tune?.(),
    };
    await this.attendNow([logging]);
    await this.advanceTo(0, "equilibrate", [logging, holding, tuning]);
  }

  private async sample(findings: Findings): Promise<void> {
    const sampling = this.observations.map(
      (observation): Duty => ({
        detail: observation.detail,
        isDue: (step) => step % observation.every === 0,
        perform: (frame) => observation.observe(frame),
      }),
    );
    await this.attendNow([this.log, ...sampling]);
    if (!this.options.reverse) return this.advanceTo(this.steps, "run", [this.log, ...sampling]);
    const throughout = sampling.filter((_, k) => this.observations[k].throughout);
    await this.goAndReturn(sampling, throughout, findings);
  }

  private async goAndReturn(outward: readonly Duty[], onward: readonly Duty[], findings: Findings): Promise<void> {
    const { scene, steps } = this;
    const exact = await (await import("../kernels/exact.js")).loadExactSums();
    const trip = new RoundTrip(scene.atoms, reversalOf(this.stepper), exact);
    const nudge = this.options.nudge ? new Nudge(scene, exact, steps) : undefined;
    const checks: Duty[] = [
      { detail: Detail.forces, isDue: (step) => step % 10 === 0, perform: () => trip.checkMomentum() },
      {
        detail: Detail.forces,
        isDue: (step) => nudge?.isDue(step) ?? false,
        perform: ({ step }) => nudge?.compare(step),
      },
    ];
    if (nudge?.isDue(0)) nudge.compare(0);
    await this.advanceTo(steps, "run", [this.log, ...checks, ...outward]);
    trip.turn();
    nudge?.apply();
    await this.advanceTo(2 * steps, "reverse", [this.log, ...checks, ...onward]);
    trip.report(findings);
    nudge?.report(findings);
    await this.advanceTo(this.end, "reverse", [this.log, ...onward]);
  }

  private async advanceTo(end: number, phase: Progress["phase"], duties: readonly Duty[]): Promise<void> {
    const { stepper, pacer } = this;
    while (this.step < end) {
      this.step++;
      const detail = this.detailDue(duties);
      stepper.advance();
      const pending = this.evaluate(detail !== undefined && detail > stepper.detail ? detail : stepper.detail);
      if (pending) await pending;
      const completing = stepper.complete();
      if (completing) await completing;
      const attending = detail === undefined ? undefined : perform(this.attend(duties));
      if (attending) await attending;
      const pause = pacer.tick(phase);
      if (pause) await pause;
    }
  }

  private evaluate(detail: Detail): Pending {
    return this.stepper.evaluate ? this.stepper.evaluate(detail) : this.scene.forces.evaluate(detail);
  }

  /** Undefined if nothing is due on this step. */
  private detailDue(duties: readonly Duty[]): Detail | undefined {
    let detail: Detail | undefined;
    for (const duty of duties) {
      if (duty.isDue(this.step) && (detail === undefined || duty.detail > detail)) detail = duty.detail;
    }
    return detail;
  }

  private async attendNow(duties: readonly Duty[]): Promise<void> {
    await this.evaluate(this.detailDue(duties) ?? Detail.nothing);
    await perform(this.attend(duties));
  }

  private *attend(duties: readonly Duty[]): Work {
    yield this.stepper.present?.();
    this.stepper.fillVelocities();
    let thermo: Thermo | undefined;
    const frame: Frame = { step: this.step, thermo: () => (thermo ??= measureThermo(this.scene)) };
    for (const duty of duties) if (duty.isDue(this.step)) yield duty.perform(frame);
  }

  private advice(): string {
    const { timestep } = this.scene.conditions;
    const early =
      this.step + this.equilibrate <= 10 ? " So early, atoms may also have started too close together." : "";
    return `The timestep, ${timestep}, is probably too long for this state: try ${brief(timestep / 2)} or less.${early}`;
  }
}
