import type { Curve } from "../analysis/findings.js";
import { csvLine } from "../formats/csv.js";
import type { Outcome } from "../job/summary.js";
import { runReport } from "./page.js";

/** The files of a finished run, each as pieces of text. The summary is the last. */
export function outcomeFiles(outcome: Outcome, history: Curve): [name: string, pieces: Iterable<string>][] {
  const { summary, curves, final } = outcome;
  const files: [string, Iterable<string>][] = Object.entries(curves).map(([name, { columns, rows }]) => [
    `${name}.csv`,
    [[columns, ...rows].map(csvLine).join("")],
  ]);
  if (final) files.push(["final.xyz", final()]);
  files.push(["report.html", [runReport(outcome, history)]]);
  files.push(["summary.json", [`${JSON.stringify(summary, null, 2)}\n`]]);
  return files;
}
