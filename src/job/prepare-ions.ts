import { sumOf } from "../ions/cell.js";
import type { SavedState } from "./checkpoint-file.js";
import { logTo } from "./host.js";
import { IonAtmosphere } from "./ion-atmosphere.js";
import { Keeper } from "./keeper.js";
import { optionsOf } from "./names.js";
import type { IonJob } from "./schema/job.js";
import { type PreparedJob, summarise } from "./summary.js";

/** The job in whole ions, with every default filled in. */
function resolve(job: IonJob, { subject, settings }: IonAtmosphere): IonJob {
  const { cell, chain } = subject;
  const stochastic = {
    target_error: settings.targetError,
    walkers: settings.walkers,
    moves: settings.moves,
    max_iterations: settings.maxIterations,
  };
  const iterated = { ...stochastic, start: settings.start };
  const filled = {
    pb: {},
    mc: stochastic,
    walk: iterated,
    several: { ...iterated, explicit: settings.explicit },
    "mc-scf": { ...iterated, inner_radius: settings.innerRadius },
  };
  return {
    ...job,
    polyion: { shape: cell.height === 0 ? "sphere" : "cylinder", radius: cell.radius, charge: cell.charge },
    cell: { radius: cell.wall, height: cell.height || undefined, bjerrum_length: cell.bjerrum },
    ions: [...cell.species],
    solver: { ...job.solver, ...filled[settings.kind] },
    chain: chain && {
      molar_mass: chain.molarMass,
      contour_length: chain.contourLength,
      kuhn_length: chain.kuhnLength,
      flory_constant: chain.floryConstant,
    },
    output: { bound_distance: job.output.bound_distance ?? cell.bjerrum },
  };
}

export async function prepareIons(job: IonJob, threads?: number, from?: SavedState): Promise<PreparedJob> {
  const atmosphere = await IonAtmosphere.create({
    ...job,
    ...optionsOf(job.output),
    cell: optionsOf(job.cell),
    solver: optionsOf(job.solver),
    chain: job.chain && optionsOf(job.chain),
    threads,
  });
  const { cell } = atmosphere.subject;
  const ions = sumOf(cell.species.map(({ count }) => count));
  const resolved = resolve(job, atmosphere);
  return {
    job: resolved,
    engine: atmosphere,
    description: [
      `${ions} ions round a ${cell.height === 0 ? "sphere" : "cylinder"} of ${cell.charge} e, ${job.solver.kind}`,
      ...atmosphere.notes,
    ].join("\n"),
    run: (host) =>
      summarise(resolved, atmosphere, atmosphere.machine, () =>
        atmosphere.run({
          ...host,
          onIteration: logTo(host, "convergence.csv"),
          keeper: new Keeper(resolved, new Map(), host, from),
        }),
      ),
  };
}
