import type { Integrator } from "../dynamics/integrator.js";
import type { Forces } from "../forces/force-field.js";
import { creutz } from "../sampling/creutz.js";
import { metropolis } from "../sampling/metropolis.js";
import { ray } from "../sampling/ray.js";
import { defaultStep } from "../sampling/sampler.js";
import { buildDynamics } from "./build-dynamics.js";
import type { RunOptions } from "./run.js";
import type { AtomJob, DynamicsJob, SamplingJob } from "./schema/job.js";
import { SAMPLE_EVERY } from "./simulation.js";

/** How a job moves its atoms, and for how long. */
export interface Plan {
  readonly integrator: Integrator;
  readonly sampleEvery: number;
  readonly skin?: number;
  readonly lengths: Pick<RunOptions, "steps" | "equilibrate" | "reverse" | "beyond" | "nudge">;
  /** The job, with the defaults of its method's tables filled in. */
  resolve(forces: Forces): AtomJob;
}

function planDynamics(job: DynamicsJob): Plan {
  const { integrator, tables } = buildDynamics(job);
  const { steps, equilibrate, reverse, beyond, nudge, skin } = job.dynamics;
  const sampleEvery = job.dynamics.sample_every ?? integrator.sampleEvery ?? SAMPLE_EVERY;
  return {
    integrator,
    sampleEvery,
    skin,
    lengths: { steps, equilibrate, reverse, beyond, nudge },
    resolve: (forces) => ({
      ...job,
      ...tables,
      dynamics: { ...tables.dynamics, sample_every: sampleEvery, skin: forces.skin },
    }),
  };
}

function planSampling(job: SamplingJob): Plan {
  const { sampling } = job;
  const integrator = { ray, creutz, metropolis }[sampling.kind](sampling);
  const sampleEvery = sampling.sample_every ?? integrator.sampleEvery ?? SAMPLE_EVERY;
  return {
    integrator,
    sampleEvery,
    // Atoms move past any skin between samples, so one would only lengthen the list.
    skin: 0,
    lengths: { steps: sampling.sweeps, equilibrate: sampling.equilibrate },
    resolve: (forces) => ({
      ...job,
      sampling: { ...sampling, sample_every: sampleEvery, step: sampling.step ?? defaultStep(forces) },
    }),
  };
}

export function planOf(job: AtomJob): Plan {
  return job.method === "md" ? planDynamics(job) : planSampling(job);
}
