import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../errors.js";
import { type Checkpoint, DamagedCheckpoint, readCheckpoint } from "../job/checkpoint-file.js";
import type { Outcome } from "../job/summary.js";
import { outcomeFiles } from "../report/files.js";
import { DiskStreams, STREAMED } from "./disk-streams.js";
import { causeOf, writeWhole } from "./files.js";
import { lockFolder } from "./lock.js";

export const SUMMARY = "summary.json";
const EARLIER_SUMMARY = "summary.previous.json";
const CHECKPOINT = "checkpoint.bin";
const EARLIER_CHECKPOINT = "checkpoint.previous.bin";
const OURS = [SUMMARY, EARLIER_SUMMARY, CHECKPOINT, EARLIER_CHECKPOINT, "final.xyz", "report.html", ...STREAMED];

/** The curves that an earlier run's summary says it wrote. */
function earlierCurves(path: string): string[] {
  try {
    const { files }: { files: string[] } = JSON.parse(readFileSync(join(path, SUMMARY), "utf8"));
    return files.filter((name) => name === basename(name) && name.endsWith(".csv"));
  } catch {
    return [];
  }
}

export async function loadCheckpoint(path: string): Promise<Checkpoint> {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new DamagedCheckpoint(`Cannot read ${path}: ${causeOf(error)}.`);
  }
  return readCheckpoint(bytes, path);
}

/** The folder that a run writes to, held against other processes until it is closed. */
export class OutputFolder {
  readonly files: DiskStreams;
  private damaged = false;

  private constructor(
    readonly path: string,
    private readonly unlock: () => void,
  ) {
    this.files = new DiskStreams(path);
  }

  static async open(path: string): Promise<OutputFolder> {
    try {
      mkdirSync(path, { recursive: true });
      return new OutputFolder(path, await lockFolder(path));
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`Cannot use ${path} for the output: ${causeOf(error)}. Choose another folder with --out.`);
    }
  }

  static hasCheckpoint(path: string): boolean {
    return [CHECKPOINT, EARLIER_CHECKPOINT].some((name) => existsSync(join(path, name)));
  }

  /** Makes way for a fresh run. Nothing but a run's own files is ever removed. */
  clear(force: boolean): void {
    const { path } = this;
    if (!force && OURS.some((name) => existsSync(join(path, name)))) {
      throw new InputError(
        `${path} holds an earlier run. Choose another folder with --out, replace it with --force, or go on with it by delambre resume.`,
      );
    }
    for (const name of [...earlierCurves(path), ...OURS]) rmSync(join(path, name), { force: true });
  }

  /** The newest checkpoint that is sound. */
  async load(warn: (message: string) => void): Promise<{ checkpoint: Checkpoint; name: string }> {
    const [newest, earlier] = [CHECKPOINT, EARLIER_CHECKPOINT].map((name) => join(this.path, name));
    try {
      return { checkpoint: await loadCheckpoint(newest), name: newest };
    } catch (error) {
      if (!(error instanceof DamagedCheckpoint) || !existsSync(earlier)) throw error;
      const checkpoint = await loadCheckpoint(earlier).catch((second: Error) => {
        throw new InputError(`${error.message} ${second.message} Start the run again.`);
      });
      warn(`${error.message} Going back to the checkpoint before it.`);
      this.damaged = true;
      return { checkpoint, name: earlier };
    }
  }

  /** Undoes what was written after a checkpoint, so that nothing is written twice. Returns warnings. */
  rewind({ outputs }: Checkpoint): string[] {
    if (existsSync(join(this.path, SUMMARY))) renameSync(join(this.path, SUMMARY), join(this.path, EARLIER_SUMMARY));
    return this.files.cutBack(outputs);
  }

  keep(checkpoint: Uint8Array): void {
    const newest = join(this.path, CHECKPOINT);
    this.files.flush();
    writeWhole(newest, [checkpoint], () => {
      if (existsSync(newest) && !this.damaged) renameSync(newest, join(this.path, EARLIER_CHECKPOINT));
    });
    this.damaged = false;
  }

  /** The summary comes last, so its presence means that the run finished. */
  save(outcome: Outcome): void {
    for (const [name, pieces] of outcomeFiles(outcome, this.files.history())) writeWhole(join(this.path, name), pieces);
  }

  close(): void {
    this.files.close();
    this.unlock();
  }
}
