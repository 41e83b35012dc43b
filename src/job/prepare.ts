import { buildObservers } from "./build-observers.js";
import { buildSystem, type FileSource } from "./build-system.js";
import { planOf } from "./plan.js";
import { prepareIons } from "./prepare-ions.js";
import type { Job } from "./schema/job.js";
import { Simulation } from "./simulation.js";
import { type PreparedJob, summarise } from "./summary.js";

export async function prepareJob(job: Job, files: FileSource, threads?: number): Promise<PreparedJob> {
  if (job.method === "ions") return prepareIons(job, threads);
  const { integrator, sampleEvery, skin, lengths, resolve } = planOf(job);
  const { system, forces, table, species, potential } = await buildSystem(job, files);
  const { precision } = job;
  const { observers, tables } = await buildObservers(job.observe, system, files);
  const simulation = await Simulation.create(system, {
    forces,
    integrator,
    observers,
    precision,
    threads,
    skin,
    sampleEvery,
  });
  const observe = tables(simulation.observed);
  const total = (lengths.equilibrate ?? 0) + (lengths.reverse ? 2 : 1) * lengths.steps + (lengths.beyond ?? 0);
  return {
    description:
      `${system.atoms} atoms, ${forces.kind}, ${integrator.kind}, ${precision} precision, ${total} ${job.method === "mc" ? "sweeps" : "steps"} ` +
      `on ${simulation.threads} thread${simulation.threads === 1 ? "" : "s"}`,
    log: "thermo.csv",
    run: ({ onRow, ...pace }) =>
      summarise(
        { ...resolve(simulation.scene.forces), system: table, species, potential, observe },
        simulation,
        simulation.scene.atoms.machine,
        () => simulation.run({ ...lengths, ...pace, thermoEvery: job.output.thermo_every, onThermo: onRow }),
        (seconds) => ({
          steps: total,
          ns_per_atom_step: total === 0 ? null : (1e9 * seconds) / (total * system.atoms),
        }),
      ),
  };
}
