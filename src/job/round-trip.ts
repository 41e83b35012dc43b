import type { Findings } from "../analysis/findings.js";
import type { Reversal } from "../dynamics/integrator.js";
import { InputError } from "../errors.js";
import type { Atoms } from "../kernels/atoms.js";
import type { ExactSums } from "../kernels/exact.js";

export interface ReturnOptions {
  /** After `steps`, turns round and takes as many back. Averages come from the way out. */
  readonly reverse?: boolean;
  /** Steps to go on for, past the start. */
  readonly beyond?: number;
  /** Moves one coordinate by one unit at the turn, and follows the growth of the error. */
  readonly nudge?: boolean;
}

export function checkReturn(options: ReturnOptions): void {
  const key = options.nudge ? "dynamics.nudge" : options.beyond && "dynamics.beyond";
  if (key && !options.reverse)
    throw new InputError(`${key} is for the way back. Set dynamics.reverse = true, or remove it.`, key);
}

/** Checks a run that goes out and comes back. */
export class RoundTrip {
  private readonly origin: BigUint64Array;
  private momentum: bigint[];
  private largestChange = 0n;

  constructor(
    private readonly atoms: Atoms,
    private readonly reversal: Reversal,
    private readonly exact: ExactSums,
  ) {
    this.origin = atoms.position.slice();
    this.momentum = reversal.totalMomentum(exact);
  }

  checkMomentum(): void {
    this.reversal.totalMomentum(this.exact).forEach((total, axis) => {
      const change = total > this.momentum[axis] ? total - this.momentum[axis] : this.momentum[axis] - total;
      if (change > this.largestChange) this.largestChange = change;
    });
  }

  turn(): void {
    this.checkMomentum();
    this.reversal.reverse();
    this.momentum = this.momentum.map((total) => -total);
  }

  /** Call on arriving back. */
  report(findings: Findings): void {
    this.checkMomentum();
    findings.addInteger("reversal_residual", this.exact.distance(this.origin, this.atoms.position));
    findings.addInteger("momentum_change", this.largestChange);
  }
}
