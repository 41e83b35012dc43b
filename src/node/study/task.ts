import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../errors.js";
import type { Host } from "../../job/host.js";
import { prepareJob } from "../../job/prepare.js";
import { prepareResumed } from "../../job/resume.js";
import { type Study, taskOf } from "../../job/study/plan.js";
import type { PreparedJob } from "../../job/summary.js";
import { filesBeside } from "../files.js";
import { OutputFolder } from "../output.js";
import "../host.js";
import { FAILURE, summaryOf } from "./folder.js";

export interface TaskOrder {
  readonly folder: string;
  readonly study: Study;
  readonly index: number;
  readonly threads: number;
}

async function prepareIn(output: OutputFolder, { study, index, threads }: TaskOrder): Promise<PreparedJob> {
  // A run whose checkpoints are all damaged starts again, and comes to the same end.
  const loaded = OutputFolder.hasCheckpoint(output.path)
    ? await output.load(() => {}).catch(() => undefined)
    : undefined;
  if (loaded?.checkpoint.state.size) {
    output.rewind(loaded.checkpoint);
    return prepareResumed(loaded.checkpoint, loaded.name, [], { threads });
  }
  output.clear(true);
  return taskOf(study, index).file.using((job) => prepareJob(job, filesBeside("job"), { threads }));
}

/** Does one run of a study, or what is left of it. If it fails, the reason is left in its folder and returned. */
export async function runTask(
  order: TaskOrder,
  pace: Pick<Host, "signal" | "onProgress">,
): Promise<string | undefined> {
  if (summaryOf(order.folder, order.study, order.index)) return undefined;
  const path = join(order.folder, taskOf(order.study, order.index).folder);
  let output: OutputFolder | undefined;
  let job: PreparedJob | undefined;
  try {
    const opened = await OutputFolder.open(path);
    output = opened;
    rmSync(join(path, FAILURE), { force: true });
    job = await prepareIn(opened, order);
    opened.save(await job.run({ ...pace, files: opened.files, keep: (checkpoint) => opened.keep(checkpoint) }));
    return undefined;
  } catch (error) {
    if (pace.signal?.aborted) return undefined;
    const message = `${error instanceof InputError ? "Bad input: " : ""}${(error as Error).message}`;
    mkdirSync(path, { recursive: true });
    writeFileSync(join(path, FAILURE), `${message}\n`);
    return message;
  } finally {
    job?.engine.dispose();
    output?.close();
  }
}

/** The entry of a pool's worker. Signals cannot cross threads, so it is told to stop through a shared word. */
export default function work(order: TaskOrder & { readonly stop: Int32Array }): Promise<string | undefined> {
  const stopper = new AbortController();
  return runTask(order, { signal: stopper.signal, onProgress: () => Atomics.load(order.stop, 0) && stopper.abort() });
}
