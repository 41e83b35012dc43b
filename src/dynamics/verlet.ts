import { positive } from "../errors.js";
import { Detail } from "../kernels/pair-kernel.js";
import { momentumQuantum, VerletKernel } from "../kernels/steps.js";
import { constantEnergy, type Integrator, type IntegratorOptions } from "./integrator.js";

/** Velocity Verlet with floating-point velocities. It repeats bit for bit, but rounding stops it retracing its path. */
export function verlet({ timestep }: IntegratorOptions): Integrator {
  positive("dynamics.timestep", timestep);
  return {
    kind: "verlet",
    timestep,
    attach(atoms, system) {
      const kernel = new VerletKernel(atoms, timestep);
      const quantum = momentumQuantum(atoms, timestep);
      return {
        conditions: constantEnergy(system, timestep),
        detail: Detail.forces,

        reversal: {
          reverse: () => atoms.rescaleVelocities(-1),
          totalMomentum: () => atoms.sumMotion().momentum.map((total) => BigInt(Math.round(total / quantum))),
        },
        adoptVelocities() {},
        fillVelocities() {},
        advance: () => kernel.advance(),
        complete: () => kernel.complete(),
      };
    },
  };
}
