import { InputError } from "../errors.js";
import { dft } from "../forces/dft/dft.js";
import type { ForceField } from "../forces/force-field.js";
import { harmonic, middleOf } from "../forces/harmonic.js";
import { defaultCutoff, lennardJones } from "../forces/lennard-jones.js";
import { settleWater, spcFw } from "../forces/spc-fw.js";
import { wca } from "../forces/wca.js";
import { readPseudopotentials } from "../formats/gth.js";
import { decodeText } from "../formats/text.js";
import type { System } from "../system/system.js";
import { requireRealUnits } from "../system/units.js";
import type { FileSource } from "./host.js";
import { optionsOf } from "./names.js";
import type { AtomJob, DynamicsJob } from "./schema/job.js";

type Potential = AtomJob["potential"];
type ForceServer = (options: ReturnType<typeof optionsOf<Extract<Potential, { kind: "ipi" }>>>) => Promise<ForceField>;

let forceServer: ForceServer | undefined;

/** Only a host that calls this can listen on a socket or start a program. A page never does. */
export function setForceServer(server: ForceServer): void {
  forceServer = server;
}

/** Refuses a guess whose derivative the integrator never finds. */
function checkGuess(guess: string, job: AtomJob): void {
  const { integrator, postprocessing, sample_every } =
    job.method === "md" ? job.dynamics : ({} as DynamicsJob["dynamics"]);
  const needs =
    guess === "velocity"
      ? (postprocessing !== "exact" || sample_every !== 1) && 'postprocessing = "exact" and sample_every = 1'
      : guess === "acceleration" && integrator !== "rowlands" && 'integrator = "rowlands"';
  if (needs)
    throw new InputError(
      `The guess "${guess}" uses a derivative that is found only with ${needs}. Set that in [dynamics], or use "linear".`,
      "potential.guess",
    );
}

function refusePairParameters({ species, potential }: AtomJob): void {
  for (const [name, entry] of Object.entries(species)) {
    const key = ["sigma", "epsilon"].find((own) => own in entry);
    if (key)
      throw new InputError(
        `species.${name}.${key} does not apply when kind is "${potential.kind}". Remove it.`,
        `species.${name}.${key}`,
      );
  }
}

/** The force field, and the job's table for it with its defaults filled in. */
export async function buildForces(
  job: AtomJob,
  system: System,
  files: FileSource,
): Promise<{ forces: ForceField; potential: Potential }> {
  const { potential: table, species } = job;
  const shared = system.units === "lj" && !system.declared.pairs?.length ? { sigma: 1, epsilon: 1 } : {};
  if (table.kind !== "lj" && table.kind !== "wca") refusePairParameters(job);
  switch (table.kind) {
    case "wca":
      return { potential: { ...shared, ...table }, forces: wca({ ...table, species }) };
    case "lj": {
      const potential = { ...shared, ...table, cutoff: table.cutoff ?? defaultCutoff({ ...table, species }, system) };
      return { potential, forces: lennardJones({ ...potential, species }) };
    }
    case "spc/fw": {
      requireRealUnits(system.units, "SPC/Fw water");
      const { switchStart, ...settled } = settleWater(optionsOf(table), system);
      return { potential: { ...table, ...settled, switch_start: switchStart }, forces: spcFw(optionsOf(table)) };
    }
    case "dft": {
      checkGuess(table.guess, job);
      const file =
        table.pseudopotentials === undefined
          ? undefined
          : await files(table.pseudopotentials, "potential.pseudopotentials");
      const pseudopotentials = file && readPseudopotentials(decodeText(file.bytes, file.name), file.name);
      return {
        potential: { ...table, pseudopotentials: file?.name },
        forces: dft({ ...optionsOf(table), pseudopotentials }),
      };
    }
    case "ipi": {
      if (!forceServer)
        throw new InputError(
          "A page cannot open a socket or start a program. Run this job with the command.",
          "potential.kind",
        );
      const potential = {
        ...table,
        directory: table.command && (files.resolve?.(table.directory ?? ".") ?? table.directory),
      };
      return { potential, forces: await forceServer(optionsOf(potential)) };
    }
    case "harmonic":
      return { potential: { ...table, centre: table.centre ?? middleOf(system.box) }, forces: harmonic(table) };
  }
}
