import type { Curve, Results } from "../analysis/findings.js";
import type { Machine } from "../kernels/machine.js";
import type { PaceOptions } from "./pacer.js";
import type { Job } from "./schema/job.js";

export const SUMMARY_VERSION = 1;

/** The contents of `summary.json`. All but `timing` is the same whenever and wherever the job is run. */
export interface Summary {
  readonly format: "delambre-summary";
  readonly version: typeof SUMMARY_VERSION;
  /** With every default filled in. */
  readonly job: Job;
  readonly state_hash: string;
  readonly results: Results;
  readonly warnings: readonly string[];
  /** The curves written beside it. */
  readonly files: readonly string[];
  readonly timing: Readonly<Record<string, number | null>>;
}

export interface Listeners extends PaceOptions {
  /** Gets each row of the run's history. */
  readonly onRow?: (row: Readonly<Record<string, number>>) => void;
}

export interface Outcome {
  readonly summary: Summary;
  readonly curves: Readonly<Record<string, Curve>>;
}

/** A job that has passed every check of its input, and has written nothing yet. */
export interface PreparedJob {
  /** What is about to run. */
  readonly description: string;
  /** The file for its history. */
  readonly log: "thermo.csv" | "convergence.csv";
  run(listeners: Listeners): Promise<Outcome>;
}

interface Source {
  readonly curves: Outcome["curves"];
  readonly warnings: readonly string[];
  stateHash(): string;
}

/** Times a run, gathers what it found, and stops its threads. */
export async function summarise(
  job: Job,
  source: Source,
  machine: Machine,
  run: () => Promise<Results>,
  rates: (seconds: number) => Summary["timing"] = () => ({}),
): Promise<Outcome> {
  try {
    const started = performance.now();
    const results = await run();
    const seconds = (performance.now() - started) / 1000;
    const summary: Summary = {
      format: "delambre-summary",
      version: SUMMARY_VERSION,
      job,
      state_hash: source.stateHash(),
      results,
      warnings: source.warnings,
      files: Object.keys(source.curves).map((name) => `${name}.csv`),
      timing: { seconds, ...rates(seconds), threads: machine.threads, memory_bytes: machine.heap.bytes },
    };
    return { summary, curves: source.curves };
  } finally {
    machine.dispose();
  }
}
