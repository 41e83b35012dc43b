import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../errors.js";
import { hashArrays } from "../../job/hash.js";
import { JobFile } from "../../job/job-file.js";
import { type Axis, countPoints, type Study, taskOf } from "../../job/study/plan.js";
import type { Summary } from "../../job/summary.js";
import { causeOf, readInput, readJob, writeWhole } from "../files.js";
import { lockFolder } from "../lock.js";
import { SUMMARY } from "../output.js";

export const STUDY_VERSION = 1;
export const FAILURE = "error.txt";
const STUDY = "sweep.json";
/** The keys that name files. */
const PATHS = ["system.file", "observe.rdf.reference", "potential.pseudopotentials", "potential.directory"];

export interface StoredStudy extends Study {
  readonly format: "delambre-sweep";
  readonly version: number;
  /** Of the structure that the job reads. */
  readonly input_hash?: string;
}

type Table = Record<string, unknown>;

/** @param job The path of a job, or its tables, whose paths are then relative to the current folder. */
export function defineStudy(
  job: string | object,
  settings: readonly string[],
  axes: readonly Axis[],
  replicas: number,
): StoredStudy {
  const file = typeof job === "string" ? readJob(job, settings) : new JobFile(JSON.stringify(job), "The job", settings);
  const base = typeof job === "string" ? dirname(job) : ".";
  const tables = structuredClone(file.data);
  if ((tables.potential as Table | undefined)?.command) (tables.potential as Table).directory ??= ".";
  for (const path of PATHS.map((key) => key.split("."))) {
    const table = path
      .slice(0, -1)
      .reduce<Table | undefined>((outer, name) => outer?.[name] as Table | undefined, tables);
    const key = path[path.length - 1];
    if (typeof table?.[key] === "string") table[key] = resolve(base, table[key]);
  }
  const structure = (tables.system as Table | undefined)?.file;
  return {
    format: "delambre-sweep",
    version: STUDY_VERSION,
    job: JSON.parse(JSON.stringify(tables)),
    input_hash: typeof structure === "string" ? hashArrays([readInput(structure, "system.file")]) : undefined,
    axes: axes.map((axis) =>
      PATHS.includes(axis.key) ? { ...axis, values: axis.values.map((value) => resolve(base, String(value))) } : axis,
    ),
    replicas,
  };
}

export function readStudy(folder: string, name: string = STUDY): StoredStudy {
  const path = join(folder, name);
  let study: StoredStudy;
  try {
    study = JSON.parse(readFileSync(path, "utf8"));
  } catch (error) {
    throw new InputError(`Cannot read ${path}: ${causeOf(error)}. Give the folder of a sweep.`);
  }
  if (study.version !== STUDY_VERSION)
    throw new InputError(`${path} has version ${study.version}, which needs a newer delambre.`);
  return study;
}

/** Does `work` while no other process can use the folder. */
export async function holding<T>(folder: string, work: () => Promise<T>): Promise<T> {
  let unlock: () => void;
  try {
    mkdirSync(folder, { recursive: true });
    unlock = await lockFolder(folder);
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`Cannot use ${folder} for the output: ${causeOf(error)}. Choose another folder with --out.`);
  }
  return work().finally(unlock);
}

/** Makes the folder this study's. Runs of the same job are kept, whatever was varied before. */
export function adoptFolder(folder: string, study: StoredStudy, force: boolean): void {
  const earlier = existsSync(join(folder, STUDY)) ? readStudy(folder) : undefined;
  const foreign = earlier
    ? !isDeepStrictEqual([earlier.job, earlier.input_hash], [study.job, study.input_hash])
    : ["report.html", "runs"].some((name) => existsSync(join(folder, name)));
  if (foreign && !(force && earlier)) {
    throw new InputError(
      `${folder} holds the runs of another job. Choose another folder with --out${earlier ? ", or replace them with --force" : ""}.`,
    );
  }
  if (force && earlier) rmSync(join(folder, "runs"), { recursive: true, force: true });
  writeWhole(join(folder, STUDY), [`${JSON.stringify(study, null, 2)}\n`]);
}

export function summaryOf(folder: string, study: Study, index: number): Summary | undefined {
  const path = join(folder, taskOf(study, index).folder, SUMMARY);
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

export function missingRuns(folder: string, study: Study): number[] {
  const missing: number[] = [];
  for (let index = 0; index < countPoints(study) * study.replicas; index++)
    if (!summaryOf(folder, study, index)) missing.push(index);
  return missing;
}
