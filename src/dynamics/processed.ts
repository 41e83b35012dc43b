import { finite, InputError, oneOf, positive } from "../errors.js";
import type { Integrator } from "./integrator.js";
import { POSTPROCESSING, ProcessedStepper, type Processing } from "./processed-stepper.js";
import { thermostatted, type VerletOptions } from "./verlet.js";

export interface ProcessedOptions extends VerletOptions {
  /** The strength of the processor. 0 is no processing. */
  readonly lambda?: number;
  /**
   * "cheap", the default, costs no evaluation (eqs 29, 31, 32). "exact" finds the velocities from the Hessian (eq. 30)
   * and the energy anew. "converged" undoes the preprocessing to its own precision.
   */
  readonly postprocessing?: Processing["postprocessing"];
}

/** 1/16 makes the error of the energy vanish to h² for any oscillator; 1/12 makes Rowlands' step fourth order. */
export const DEFAULT_LAMBDA = { processed: 1 / 16, rowlands: 1 / 12 } as const;

function processedIntegrator(kind: keyof typeof DEFAULT_LAMBDA, alpha: number, options: ProcessedOptions): Integrator {
  const timestep = positive("dynamics.timestep", options.timestep);
  const lambda = finite("dynamics.lambda", options.lambda ?? DEFAULT_LAMBDA[kind]);
  if (Math.abs(lambda) > 0.25)
    throw new InputError(
      `dynamics.lambda must be from −0.25 to 0.25, not ${lambda}. 1/16 is 0.0625.`,
      "dynamics.lambda",
    );
  const postprocessing = oneOf("dynamics.postprocessing", options.postprocessing ?? "cheap", POSTPROCESSING);
  return thermostatted(options.thermostat, {
    kind,
    timestep,
    attach: (atoms, _system, forces) =>
      new ProcessedStepper(atoms, forces, { timestep, lambda, alpha, postprocessing }),
  });
}

/** Verlet's step between a change of variables and its inverse: as accurate at twice the step. Tsuchida (2015). */
export function processed(options: ProcessedOptions): Integrator {
  return processedIntegrator("processed", 0, options);
}

/** Rowlands' step, processed: fourth order, for one product with the Hessian a step. Tsuchida (2015), eqs 49–51. */
export function rowlands(options: ProcessedOptions): Integrator {
  return processedIntegrator("rowlands", 1 / 12, options);
}
