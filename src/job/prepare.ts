import type { Curve } from "../analysis/findings.js";
import { buildObservers, observerTables } from "./build-observers.js";
import { buildSystem, type FileSource } from "./build-system.js";
import type { PaceOptions } from "./pacer.js";
import { planOf } from "./plan.js";
import type { Job } from "./schema/job.js";
import { Simulation } from "./simulation.js";
import { SUMMARY_VERSION, type Summary } from "./summary.js";
import type { ThermoOptions } from "./thermo-log.js";

export type Listeners = PaceOptions & Pick<ThermoOptions, "onThermo">;

export interface Outcome {
  readonly summary: Summary;
  readonly curves: Readonly<Record<string, Curve>>;
}

/** A job that has passed every check of its input, and has written nothing yet. */
export interface PreparedJob {
  /** One line on what is about to run. */
  readonly description: string;
  run(listeners: Listeners): Promise<Outcome>;
}

export async function prepareJob(job: Job, files: FileSource, threads?: number): Promise<PreparedJob> {
  const { integrator, sampleEvery, skin, lengths, resolve } = planOf(job);
  const { system, forces, table, species, potential } = await buildSystem(job, files);
  const { precision } = job;
  const observers = buildObservers(job.observe);
  const simulation = await Simulation.create(system, {
    forces,
    integrator,
    observers,
    precision,
    threads,
    skin,
    sampleEvery,
  });
  const observe = observerTables(simulation.observed);
  const total = (lengths.equilibrate ?? 0) + (lengths.reverse ? 2 : 1) * lengths.steps + (lengths.beyond ?? 0);
  return {
    description:
      `${system.atoms} atoms, ${forces.kind}, ${integrator.kind}, ${precision} precision, ${total} ${job.method === "mc" ? "sweeps" : "steps"} ` +
      `on ${simulation.threads} thread${simulation.threads === 1 ? "" : "s"}`,
    async run(listeners) {
      try {
        const started = performance.now();
        const thermoEvery = job.output.thermo_every;
        const results = await simulation.run({ ...lengths, thermoEvery, ...listeners });
        const seconds = (performance.now() - started) / 1000;
        const summary: Summary = {
          format: "delambre-summary",
          version: SUMMARY_VERSION,
          job: { ...resolve(simulation.scene.forces), system: table, species, potential, observe },
          state_hash: simulation.stateHash(),
          results,
          warnings: simulation.warnings,
          files: Object.keys(simulation.curves).map((name) => `${name}.csv`),
          timing: {
            seconds,
            steps: total,
            ns_per_atom_step: total === 0 ? null : (1e9 * seconds) / (total * system.atoms),
            threads: simulation.threads,
            memory_bytes: simulation.scene.atoms.machine.heap.bytes,
          },
        };
        return { summary, curves: simulation.curves };
      } finally {
        simulation.dispose();
      }
    },
  };
}
