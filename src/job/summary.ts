import type { Results } from "../analysis/findings.js";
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
