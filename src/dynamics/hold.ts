import type { Forces } from "../forces/force-field.js";
import type { Atoms } from "../kernels/atoms.js";
import { measureMotion, setKineticEnergy } from "../system/motion.js";
import type { System } from "../system/system.js";
import type { Stepper } from "./integrator.js";
import { wantedKineticEnergy } from "./start.js";

const INTERVAL = 10;

/** Holds the system's temperature or energy while a constant-energy run equilibrates, by scaling the velocities. */
export class Hold {
  private potentialSum = 0;
  private samples = 0;

  constructor(
    private readonly atoms: Atoms,
    private readonly system: System,
    private readonly forces: Forces,
    private readonly stepper: Stepper,
    private readonly steps: number,
  ) {}

  /** @param left Steps of equilibration still to come. */
  isDue(left: number): boolean {
    const asked = this.system.temperature !== undefined || this.system.energy !== undefined;
    return asked && this.stepper.conditions.ensemble === "microcanonical" && left % INTERVAL === 0;
  }

  /** Needs the velocities and the potential energy on this step. */
  apply(left: number): void {
    const potential = this.forces.energy;
    let wanted = wantedKineticEnergy(this.system, this.stepper.conditions.degreesOfFreedom, potential) ?? 0;
    if (2 * left <= this.steps) {
      this.potentialSum += potential;
      this.samples++;
    }
    // The last scaling fixes the energy for good, so it aims at the mean potential energy and not at this moment's.
    if (left === 0 && this.system.temperature) {
      wanted = Math.max(wanted / 2, wanted + this.potentialSum / this.samples - potential);
    }
    setKineticEnergy(this.atoms, wanted >= 0 ? wanted : measureMotion(this.atoms).thermalEnergy / 4);
    this.stepper.adoptVelocities();
  }
}
