import { MOST_ATOMS } from "../system/lattice.js";
import type { Structure } from "../system/system.js";
import { Lines, parseNumber, quote } from "./text.js";
import { readComment } from "./xyz-comment.js";

function readCount(line: string, lines: Lines, previous?: Structure): number {
  const count = parseNumber(line.split(/\s+/, 1)[0]);
  if (!Number.isInteger(count) || count < 1 || (previous && /\s\S+\s+\S+\s+\S/.test(line))) {
    throw lines.error(
      previous
        ? `more follows the ${previous.names.length} atoms that were announced. Correct the count, or remove ${quote(line)}.`
        : `an XYZ file starts with the number of atoms, not ${quote(line)}.`,
    );
  }
  if (count > MOST_ATOMS) throw lines.error(`too many atoms for memory: ${count}, where the limit is ${MOST_ATOMS}.`);
  return count;
}

function readFrame(count: number, lines: Lines): Structure {
  const { box, columns } = readComment(lines.next() ?? "", lines);
  const names: string[] = [];
  const positions = new Float64Array(3 * count);
  const velocities = columns.velocity === undefined ? undefined : new Float64Array(3 * count);
  const masses = new Map<string, number>();
  for (let atom = 0; atom < count; atom++) {
    const words = lines.nextFilled()?.split(/\s+/);
    if (!words)
      throw lines.error(`the file ends after ${atom} of its ${count} atoms. It is truncated, or the count is wrong.`);
    if (words.length < columns.count) {
      throw lines.error(
        `atom ${atom + 1} of ${count} needs ${columns.count} columns, but has ${words.length}. Is the file truncated?`,
      );
    }
    const name = words[columns.species];
    names.push(name);
    for (let axis = 0; axis < 3; axis++) {
      positions[3 * atom + axis] = lines.parse(words[columns.position + axis], "A coordinate");
      if (velocities) velocities[3 * atom + axis] = lines.parse(words[(columns.velocity ?? 0) + axis], "A velocity");
    }
    if (columns.charge !== undefined && lines.parse(words[columns.charge], "A charge") !== 0) {
      throw lines.error("the atoms have charges, which the potential would ignore. Remove that column.");
    }
    if (columns.mass === undefined) continue;
    const mass = lines.parse(words[columns.mass], "A mass");
    if ((masses.get(name) ?? mass) !== mass)
      throw lines.error(`${quote(name)} has two masses. Give each its own name.`);
    masses.set(name, mass);
  }
  return { names, positions, velocities, masses, box };
}

/**
 * Reads XYZ or extended XYZ. Of several frames it returns the last.
 * @param file The name to use in messages.
 */
export function readXyz(text: string, file: string = "The XYZ text"): Structure {
  const lines = new Lines(text, file);
  let frame: Structure | undefined;
  for (let line = lines.nextFilled(); line !== undefined; line = lines.nextFilled()) {
    frame = readFrame(readCount(line, lines, frame), lines);
  }
  if (!frame) throw lines.error("the file is empty. An XYZ file starts with the number of atoms.");
  return frame;
}
