import { brief } from "../errors.js";
import { Detail } from "../kernels/pair-kernel.js";
import type { Findings } from "./findings.js";
import type { Frame, Observation } from "./observer.js";

/** A change in total energy over this fraction of the mean kinetic energy draws a warning. */
const TOLERATED = 0.05;

/** Watches the total energy of a run that should conserve it. */
export class Conservation implements Observation {
  readonly detail: Detail = Detail.totals;
  private samples = 0;
  private kinetic = 0;
  private first = 0;
  private last = 0;

  constructor(readonly every: number) {}

  begin(): void {
    this.samples = 0;
    this.kinetic = 0;
  }

  observe(frame: Frame): void {
    const { total_energy, kinetic_energy } = frame.thermo();
    if (this.samples++ === 0) this.first = total_energy;
    this.last = total_energy;
    this.kinetic += kinetic_energy;
  }

  report(findings: Findings): void {
    if (Math.abs(this.last - this.first) <= (TOLERATED * this.kinetic) / this.samples) return;
    findings.warn(
      `The total energy went from ${brief(this.first)} to ${brief(this.last)} per atom, though it should be constant. ` +
        "Use a smaller timestep, or shift the potential so that it does not jump at the cutoff.",
    );
  }
}
