import { expect, onTestFinished } from "vitest";
import { lennardJones, reversible, Simulation } from "../../src/node/index.js";

/** A simulation that is disposed of when the test ends. */
export async function simulate(system, options = {}) {
  const simulation = await Simulation.create(system, {
    forces: lennardJones({ cutoff: 2.5 }),
    integrator: reversible({ timestep: 0.005 }),
    threads: 1,
    ...options,
  });
  onTestFinished(() => simulation.dispose());
  return simulation;
}

/** Within four standard errors, of the result and of the value it is held against. */
export function expectAgreement(result, value, error = 0) {
  expect(result.error).toBeGreaterThan(0);
  expect(Math.abs(result.value - value), `${result.value} ± ${result.error} against ${value}`).toBeLessThan(
    4 * Math.hypot(result.error, error),
  );
}
