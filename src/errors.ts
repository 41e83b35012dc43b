/** The job, a file or an option is wrong. The command exits with 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";

  /** @param key The job key at fault, such as `potential.cutoff`, so that a host can point at its line. */
  constructor(
    message: string,
    readonly key?: string,
  ) {
    super(message);
  }
}

/** A valid run could not go on. The command exits with 1. */
export class RunError extends Error {
  override readonly name: string = "RunError";
}

/** The numbers have left the range of the fixed-point words. The run loop adds the step and the advice. */
export class Overflow extends RunError {}

function demand(holds: boolean, key: string, wanted: string, value: unknown): void {
  if (!holds) throw new InputError(`${key} must be ${wanted}, not ${String(value)}.`, key);
}

export function finite(key: string, value: number): number {
  demand(Number.isFinite(value), key, "a finite number", value);
  return value;
}

export function positive(key: string, value: number): number {
  demand(Number.isFinite(value) && value > 0, key, "a number above 0", value);
  return value;
}

export function nonNegative(key: string, value: number): number {
  demand(Number.isFinite(value) && value >= 0, key, "a number from 0 up", value);
  return value;
}

export function whole(key: string, value: number, least: number, most: number = Number.MAX_SAFE_INTEGER): number {
  const range = most === Number.MAX_SAFE_INTEGER ? "up" : `to ${most}`;
  demand(
    Number.isInteger(value) && value >= least && value <= most,
    key,
    `a whole number from ${least} ${range}`,
    value,
  );
  return value;
}

export function oneOf<T extends string>(key: string, value: T, choices: readonly T[]): T {
  demand(choices.includes(value), key, `one of ${choices.map((choice) => `"${choice}"`).join(", ")}`, value);
  return value;
}

/** A number as it reads best in a message. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(5)));
}
