import { dirname, parse, resolve } from "node:path";
import { decodeText } from "../formats/text.js";
import type { FileSource } from "../job/build-system.js";
import { JobFile } from "../job/job-file.js";
import { prepareJob } from "../job/prepare.js";
import type { PreparedJob } from "../job/summary.js";
import { formatResults } from "../report/table.js";
import { readInput } from "./files.js";
import { OutputFolder } from "./output.js";
import { showProgress } from "./progress.js";

export interface RunFlags {
  readonly out?: string;
  readonly threads?: number;
  readonly set?: readonly string[];
  readonly force?: boolean;
}

async function prepare(path: string, flags: RunFlags): Promise<PreparedJob> {
  const file = new JobFile(decodeText(readInput(path), path), path, flags.set);
  const files: FileSource = async (relative, key) => {
    const name = resolve(dirname(path), relative);
    return { name, bytes: readInput(name, key) };
  };
  try {
    return await prepareJob(file.validate(), files, flags.threads);
  } catch (error) {
    throw file.locate(error);
  }
}

export async function runCommand(path: string, flags: RunFlags): Promise<void> {
  const job = await prepare(path, flags);
  const folder = new OutputFolder(flags.out ?? `${parse(path).name}.out`, flags.force ?? false);
  process.stderr.write(`${job.description}\n`);
  const progress = await showProgress();
  const outcome = await job
    .run({ onProgress: progress.update, onRow: (row) => folder.log(job.log, row) })
    .finally(progress.stop);
  const { results, warnings, state_hash, timing } = outcome.summary;
  // Printed first, so that the results survive a disk that has filled up.
  process.stdout.write(`${formatResults(results)}\nstate_hash ${state_hash}\n`);
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  folder.save(outcome);
  process.stderr.write(`Done in ${timing.seconds?.toFixed(1)} s. The files are in ${folder.path}\n`);
}
