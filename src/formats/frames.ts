import { type System, slideLength } from "../system/system.js";

/** One moment of a trajectory. */
export interface TrajectoryFrame {
  readonly system: System;
  readonly step: number;
  readonly time: number;
}

export interface FrameOptions {
  readonly unwrapped: boolean;
  readonly velocities: boolean;
  /** Writes every digit, and the masses, so that a job can start from the frame. */
  readonly whole?: boolean;
}

const LINES_AT_ONCE = 10_000;

/** After shear the periodic cell is tilted, so an atom that has left through a y face is unwrapped along x too. */
export function framePositions(system: System, unwrapped: boolean): Float64Array {
  const positions = system.positions(!unwrapped);
  const slide = slideLength(system);
  if (unwrapped && slide !== 0)
    for (let k = 0; k < positions.length; k += 3) positions[k] += system.images[k + 1] * slide;
  return positions;
}

/** One word for a species, whatever it was called. */
export const wordFor = (name: string): string => name.replace(/[\s"'\\]/g, "_") || "_";

/** A line for each atom, in pieces of bounded size: what `start` gives, then the position and perhaps the velocity. */
export function* atomLines(
  system: System,
  options: FrameOptions,
  start: (atom: number) => string,
  end: (atom: number) => string,
): Generator<string> {
  const show = options.whole ? String : (value: number): string => value.toPrecision(10);
  const vector = (values: Float64Array, atom: number): string =>
    `${show(values[3 * atom])} ${show(values[3 * atom + 1])} ${show(values[3 * atom + 2])}`;
  const positions = framePositions(system, options.unwrapped);
  const velocities = options.velocities ? (system.velocities ?? new Float64Array(positions.length)) : undefined;
  for (let first = 0; first < system.atoms; first += LINES_AT_ONCE) {
    let text = "";
    for (let atom = first; atom < Math.min(system.atoms, first + LINES_AT_ONCE); atom++) {
      text += `${start(atom)} ${vector(positions, atom)}${velocities ? ` ${vector(velocities, atom)}` : ""}${end(atom)}\n`;
    }
    yield text;
  }
}
