import { csvLine } from "../formats/csv.js";
import type { Outcome } from "../job/summary.js";

/** The files of a finished run, each as pieces of text. The summary is the last. */
export function outcomeFiles({ summary, curves, final }: Outcome): [name: string, pieces: Iterable<string>][] {
  const files: [string, Iterable<string>][] = Object.entries(curves).map(([name, { columns, rows }]) => [
    `${name}.csv`,
    [[columns, ...rows].map(csvLine).join("")],
  ]);
  if (final) files.push(["final.xyz", final()]);
  files.push(["summary.json", [`${JSON.stringify(summary, null, 2)}\n`]]);
  return files;
}
