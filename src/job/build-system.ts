import { InputError } from "../errors.js";
import type { ForceField } from "../forces/force-field.js";
import { decodeText } from "../formats/text.js";
import { readXyz } from "../formats/xyz.js";
import { System } from "../system/system.js";
import { buildForces } from "./build-forces.js";
import type { AtomJob } from "./schema/job.js";

/** Gives the bytes of a file that a job names, and the name by which it can be found from anywhere. */
export type FileSource = (path: string, key: string) => Promise<{ readonly name: string; readonly bytes: Uint8Array }>;

/** The parts of a job, with every default filled in, beside what they describe. */
export interface BuiltSystem extends Pick<AtomJob, "species" | "potential"> {
  readonly table: AtomJob["system"];
  readonly system: System;
  readonly forces: ForceField;
}

async function buildAtoms(job: AtomJob, files: FileSource): Promise<Pick<BuiltSystem, "system" | "table">> {
  const table = job.system;
  const options = { ...table, equalSpeeds: table.equal_speeds, units: job.units, seed: job.seed, species: job.species };
  if ([table.lattice, table.water, table.file].filter((source) => source !== undefined).length !== 1) {
    throw new InputError(
      '[system] needs one of lattice = "fcc", "bcc" or "sc"; water = 125; or file = "atoms.xyz".',
      "system",
    );
  }
  if (table.lattice) {
    const system = System[table.lattice](options);
    return { system, table: { ...table, atoms: system.atoms, vacancies: table.vacancies ?? false } };
  }
  const latticeKeys = [
    ...(["atoms", "cells", "vacancies", "density"] as const)
      .filter((key) => key in table && !(key === "density" && table.water))
      .map((key) => `system.${key}`),
    ...Object.entries(job.species).flatMap(([name, entry]) =>
      ["count", "fraction"].filter((key) => key in entry).map((key) => `species.${name}.${key}`),
    ),
  ];
  if (latticeKeys.length > 0) {
    throw new InputError(
      `${latticeKeys[0]} is for a lattice; ${table.water ? "water" : "a file"} sets its own. Remove it.`,
      latticeKeys[0],
    );
  }
  if (table.water) {
    const system = System.water({ ...options, molecules: table.water });
    return { system, table: { ...table, density: undefined, box: [...system.box] } };
  }
  const { name, bytes } = await files(table.file ?? "", "system.file");
  const system = System.from(readXyz(decodeText(bytes, name), name), options);
  return { system, table: { ...table, file: name, box: [...system.box] } };
}

export async function buildSystem(job: AtomJob, files: FileSource): Promise<BuiltSystem> {
  const { system, table } = await buildAtoms(job, files);
  const given = new Map(Object.entries(job.species));
  const species = Object.fromEntries(system.species.map(({ name, mass }) => [name, { ...given.get(name), mass }]));
  return { system, table, species, ...buildForces(job, system) };
}
