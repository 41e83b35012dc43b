import type { Findings } from "../analysis/findings.js";
import type { Reversal } from "../dynamics/integrator.js";
import type { Atoms } from "../kernels/atoms.js";
import type { ExactSums } from "../kernels/exact.js";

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
