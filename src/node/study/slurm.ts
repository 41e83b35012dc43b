import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { promisify } from "node:util";
import { InputError, RunError, whole } from "../../errors.js";
import { COMMAND, writeWhole } from "../files.js";
import { readStudy, type StoredStudy } from "./folder.js";
import { runTask } from "./task.js";

/** Holds the name of the last array submitted. Slurm reuses job ids, but this name is the array's alone. */
const LAST = "slurm/last";
const MOST_MISSED_POLLS = 20;

export interface SlurmOptions {
  readonly partition?: string;
  /** The limit for each task of the array, as sbatch takes it. */
  readonly time?: string;
  /** For each run. */
  readonly cpus?: number;
  readonly account?: string;
  readonly maxConcurrent?: number;
  /** Returns once the array is submitted. */
  readonly detach?: boolean;
}

/** What an array is to do. Task k of `tasks` takes the runs k, k + tasks, and so on. */
interface ArrayPlan extends StoredStudy {
  readonly runs: readonly number[];
  readonly tasks: number;
}

async function slurm(command: string, ...args: string[]): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { maxBuffer: 1e8 })).stdout;
  } catch (error) {
    const { code, stderr } = error as { code?: string; stderr?: string };
    if (code === "ENOENT")
      throw new InputError(
        `There is no ${command} on this machine. Run this on a cluster's login node, or leave out --executor slurm.`,
      );
    throw new RunError(`${command} failed: ${stderr?.trim()}`);
  }
}

const shellWord = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

async function arrayLimit(): Promise<number> {
  const limits = [
    ...(await slurm("scontrol", "show", "config")).matchAll(/(?:^MaxArraySize|max_array_tasks)\s*=\s*(\d+)/gm),
  ].map((match) => Number(match[1]));
  if (limits.includes(0))
    throw new RunError("This cluster allows no job arrays. Run the sweep with --workers inside one allocation.");
  return Math.min(...limits, limits.length > 0 ? Number.POSITIVE_INFINITY : 1000);
}

const lastArray = (folder: string): string | undefined =>
  existsSync(join(folder, LAST)) ? readFileSync(join(folder, LAST), "utf8").trim() : undefined;

/** Tasks of the folder's last array that are waiting or running. */
export async function tasksLeft(folder: string): Promise<number> {
  const name = lastArray(folder);
  return name
    ? (await slurm("squeue", "--noheader", "--array", `--name=${name}`, "--format=%i")).split("\n").filter(Boolean)
        .length
    : 0;
}

/** Returns the array's id. If there are more runs than an array may have tasks, each task does several. */
export async function submit(
  folder: string,
  study: StoredStudy,
  runs: readonly number[],
  options: SlurmOptions,
): Promise<string> {
  const { partition, time, account, cpus = 1, maxConcurrent } = options;
  const tasks = Math.min(runs.length, await arrayLimit());
  const name = `delambre-${randomBytes(6).toString("hex")}`;
  const home = resolve(folder);
  mkdirSync(join(home, "slurm"), { recursive: true });
  writeWhole(join(home, `slurm/${name}.json`), [JSON.stringify({ ...study, runs, tasks } satisfies ArrayPlan)]);
  // With exec, the signal that ends or requeues a task reaches the run, which then takes a checkpoint.
  writeWhole(join(home, `slurm/${name}.sh`), [
    `#!/bin/sh\nexec ${[process.execPath, COMMAND, "array-task", home, name].map(shellWord).join(" ")}\n`,
  ]);
  writeWhole(join(home, LAST), [`${name}\n`]);
  const flags = {
    "job-name": name,
    array: `0-${tasks - 1}${maxConcurrent === undefined ? "" : `%${whole("maxConcurrent", maxConcurrent, 1)}`}`,
    ntasks: 1,
    "cpus-per-task": whole("cpus", cpus, 1),
    chdir: home,
    output: "slurm/%A_%a.log",
    "open-mode": "append",
    partition,
    time,
    account,
  };
  const given = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}=${value}`]));
  return (await slurm("sbatch", "--parsable", "--requeue", ...given, join(home, `slurm/${name}.sh`)))
    .trim()
    .split(";")[0];
}

/** Asks less often as time goes on, and bears with a controller that misses a few questions. */
export async function awaitArray(folder: string, onPoll: () => void, signal?: AbortSignal): Promise<void> {
  for (let pause = 500, missed = 0; ; pause = Math.min(30_000, 1.15 * pause)) {
    try {
      if ((await tasksLeft(folder)) === 0) return;
      missed = 0;
    } catch (error) {
      if (++missed > MOST_MISSED_POLLS) throw error;
    }
    onPoll();
    await sleep(pause, undefined, { signal }).catch(() => signal?.throwIfAborted());
  }
}

export async function cancelArray(folder: string): Promise<void> {
  const name = lastArray(folder);
  if (!name) throw new InputError(`No array has been submitted from ${folder}.`);
  await slurm("scancel", `--name=${name}`);
}

/** The work of one task of an array, on a node. */
export async function runArrayTask(folder: string, name: string, signal: AbortSignal): Promise<void> {
  const plan = readStudy(folder, `slurm/${name}.json`) as ArrayPlan;
  const threads = Math.min(256, Number(process.env.SLURM_CPUS_PER_TASK ?? process.env.SLURM_CPUS_ON_NODE ?? 1));
  const failures: string[] = [];
  for (
    let k = whole("SLURM_ARRAY_TASK_ID", Number(process.env.SLURM_ARRAY_TASK_ID), 0);
    k < plan.runs.length;
    k += plan.tasks
  ) {
    const failure = await runTask({ folder, study: plan, index: plan.runs[k], threads }, { signal });
    signal.throwIfAborted();
    if (failure) failures.push(failure);
  }
  if (failures.length > 0) throw new RunError(failures.join("\n"));
}
