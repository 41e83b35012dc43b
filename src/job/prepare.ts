import { InputError } from "../errors.js";
import { writeXyz } from "../formats/xyz-writer.js";
import { buildObservers } from "./build-observers.js";
import { buildSystem } from "./build-system.js";
import { restoreState, type SavedState } from "./checkpoint-file.js";
import { type FileSource, logTo } from "./host.js";
import { Keeper } from "./keeper.js";
import { planOf } from "./plan.js";
import { prepareIons } from "./prepare-ions.js";
import type { AtomJob, Job } from "./schema/job.js";
import { Simulation } from "./simulation.js";
import { type PreparedJob, summarise } from "./summary.js";
import { checkTrajectory, trajectory } from "./trajectory.js";

export interface PrepareOptions {
  readonly threads?: number;
  /** The state to go on from. */
  readonly from?: SavedState;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function stepOf(from: SavedState | undefined): number | undefined {
  if (!from?.size) return undefined;
  const state = { run: { step: 0 } };
  restoreState(state, from);
  return state.run.step;
}

async function prepareAtoms(
  given: AtomJob,
  source: FileSource,
  { threads, from }: PrepareOptions,
): Promise<PreparedJob> {
  const { integrator, sampleEvery, skin, lengths, resolve } = planOf(given);
  const { precision, method } = given;
  const end = (lengths.reverse ? 2 : 1) * lengths.steps + (lengths.beyond ?? 0);
  const reached = stepOf(from) ?? -(lengths.equilibrate ?? 0);
  const unit = method === "mc" ? "sweep" : "step";
  if (reached > end)
    throw new InputError(
      `The run is at ${unit} ${reached} already. Give the total, which must be at least that.`,
      method === "mc" ? "sampling.sweeps" : "dynamics.steps",
    );
  checkTrajectory(given);
  const inputs = new Map<string, Uint8Array>();
  const files: FileSource = async (path, key) => {
    const file = await source(path, key);
    inputs.set(file.name, file.bytes);
    return file;
  };
  files.resolve = source.resolve;
  const { system, forces, table, species, potential, notes } = await buildSystem(given, files);
  const { observers, tables } = await buildObservers(given.observe, system, files);
  const simulation = await Simulation.create(system, {
    forces,
    integrator,
    observers,
    precision,
    threads,
    skin,
    sampleEvery,
    patient: true,
    resuming: Boolean(from?.size),
  });
  const { scene } = simulation;
  const job = { ...resolve(scene.forces), system: table, species, potential, observe: tables(simulation.observed) };
  const steps = end - reached;
  return {
    job,
    engine: simulation,
    description: [
      `${counted(system.atoms, "atom")}, ${forces.kind}, ${integrator.kind}, ${precision} precision, ${counted(steps, unit)} on ${counted(simulation.threads, "thread")}`,
      ...(from?.size ? [`Going on from ${unit} ${reached}.`] : []),
      ...notes,
    ].join("\n"),
    async run(host) {
      const options = {
        ...lengths,
        ...host,
        thermoEvery: job.output.thermo_every,
        onThermo: logTo(host, "thermo.csv"),
        keeper: new Keeper(job, inputs, host, from),
        trajectory: job.trajectory && trajectory(scene, job.trajectory, host.files),
      };
      const outcome = await summarise(
        job,
        simulation,
        scene.atoms.machine,
        () => simulation.run(options),
        (seconds) => ({ steps, ns_per_atom_step: steps === 0 ? null : (1e9 * seconds) / (steps * system.atoms) }),
      );
      const frame = {
        system: simulation.snapshot(),
        step: end,
        time: Number((end * integrator.timestep).toPrecision(14)),
      };
      // Only Creutz's sampler has velocities, and they lack the demon's share.
      return {
        ...outcome,
        final: () => writeXyz(frame, { unwrapped: true, velocities: method === "md", whole: true }),
      };
    },
  };
}

export function prepareJob(job: Job, files: FileSource, options: PrepareOptions = {}): Promise<PreparedJob> {
  return job.method === "ions" ? prepareIons(job, options.threads, options.from) : prepareAtoms(job, files, options);
}
