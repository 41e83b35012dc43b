import type { Integrator } from "../dynamics/integrator.js";
import { reversible } from "../dynamics/reversible.js";
import { verlet } from "../dynamics/verlet.js";
import type { Job } from "./schema/job.js";

const DEFAULT_TIMESTEP = { lj: 0.005, real: 1 } as const;

/** The integrator, and the job's tables for it with their defaults filled in. */
export function buildDynamics(job: Job): { integrator: Integrator; tables: Pick<Job, "dynamics"> } {
  const timestep = job.dynamics.timestep ?? DEFAULT_TIMESTEP[job.units];
  const kind = job.dynamics.integrator ?? "reversible";
  const integrator = { reversible, verlet }[kind]({ timestep });
  return { integrator, tables: { dynamics: { ...job.dynamics, integrator: kind, timestep } } };
}
