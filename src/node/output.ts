import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError, RunError } from "../errors.js";
import { csvLine } from "../formats/csv.js";
import type { Outcome } from "../job/summary.js";
import { causeOf } from "./files.js";

const SUMMARY = "summary.json";
const LOGS = ["thermo.csv", "convergence.csv"];

/** The curves that an earlier run's summary says it wrote. Nothing else in the folder is ours to remove. */
function earlierFiles(path: string): string[] {
  try {
    const { files }: { files: string[] } = JSON.parse(readFileSync(join(path, SUMMARY), "utf8"));
    return files.filter((name) => name === basename(name) && name.endsWith(".csv"));
  } catch {
    return [];
  }
}

/** The folder that a run writes to. */
export class OutputFolder {
  private logging = false;

  constructor(
    readonly path: string,
    force: boolean,
  ) {
    if (!force && [SUMMARY, ...LOGS].some((name) => existsSync(join(path, name)))) {
      throw new InputError(
        `${path} holds an earlier run. Choose another folder with --out, or replace it with --force.`,
      );
    }
    try {
      mkdirSync(path, { recursive: true });
      for (const name of [...earlierFiles(path), SUMMARY, ...LOGS]) rmSync(join(path, name), { force: true });
    } catch (error) {
      throw new InputError(`Cannot use ${path} for the output: ${causeOf(error)}. Choose another folder with --out.`);
    }
  }

  /** Rows reach the disk as they come, so a run that fails leaves its history. */
  log(name: string, row: Readonly<Record<string, number>>): void {
    const header = this.logging ? "" : csvLine(Object.keys(row));
    this.logging = true;
    this.write(name, (file) => appendFileSync(file, header + csvLine(Object.values(row))));
  }

  /** The summary comes last and whole, so its presence means that the run finished. */
  save({ summary, curves }: Outcome): void {
    for (const [name, { columns, rows }] of Object.entries(curves)) {
      this.write(`${name}.csv`, (file) => writeFileSync(file, [columns, ...rows].map(csvLine).join("")));
    }
    this.write(SUMMARY, (file) => {
      writeFileSync(`${file}.partial`, `${JSON.stringify(summary, null, 2)}\n`);
      renameSync(`${file}.partial`, file);
    });
  }

  private write(name: string, to: (file: string) => void): void {
    const file = join(this.path, name);
    try {
      to(file);
    } catch (error) {
      throw new RunError(`Cannot write ${file}: ${causeOf(error)}.`);
    }
  }
}
