import { Lines } from "./text.js";

/** One line of CSV. Null and NaN are empty cells. */
export function csvLine(cells: readonly (string | number | null)[]): string {
  const written = cells.map((cell) => {
    if (typeof cell !== "string") return Number.isNaN(cell) ? "" : (cell ?? "");
    // A spreadsheet would take such text for a formula.
    const text = /^[=+\-@\t\r]/.test(cell) ? `'${cell}` : cell;
    return /[",;\n\r]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${written.join(",")}\n`;
}

/** Reads a table of numbers under one header row, as this program writes them. Empty cells are null. */
export function readCurve(text: string, file: string): { columns: string[]; rows: (number | null)[][] } {
  const lines = new Lines(text, file);
  const columns = (lines.nextFilled() ?? "").split(",");
  const rows: (number | null)[][] = [];
  for (let line = lines.nextFilled(); line !== undefined; line = lines.nextFilled()) {
    rows.push(line.split(",").map((cell) => (cell.trim() === "" ? null : lines.parse(cell.trim(), "Each cell"))));
  }
  return { columns, rows };
}
