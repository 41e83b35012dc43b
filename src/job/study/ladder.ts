import { brief } from "../../errors.js";
import type { DynamicsJob } from "../schema/job.js";
import { type Combined, RESPONSES } from "./combine.js";
import type { Axis } from "./plan.js";

/** Multiples of the reference step, closest together where liquids usually give out. */
const RUNGS = [1, 2, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9, 10, 12, 14, 16, 20, 25, 32, 40, 50, 64, 80, 100];

type Found = Readonly<Record<string, Combined>>;

/** The customary step of the job's kind of matter, or the job's own if that is shorter. */
export function referenceStep({ units, potential, dynamics }: DynamicsJob): number {
  const customary = units === "lj" ? 0.005 : potential.kind === "lj" || potential.kind === "wca" ? 5 : 0.3;
  return Math.min(customary, dynamics.timestep ?? customary);
}

/** Each step to try, as an axis of one value that keeps the job's length in time. */
export function rungsOf({ dynamics }: DynamicsJob, reference: number): Axis[] {
  return RUNGS.map((multiple) => {
    const timestep = Number((multiple * reference).toPrecision(6));
    const scaled = (steps: number): number => Math.ceil((steps * (dynamics.timestep ?? timestep)) / timestep - 1e-9);
    return {
      key: "dynamics.timestep",
      values: [timestep],
      along: [{ "dynamics.steps": scaled(dynamics.steps), "dynamics.equilibrate": scaled(dynamics.equilibrate) }],
    };
  });
}

/** The averages that are compared when the user names none. */
export function defaultResults(reference: Found, { drive }: DynamicsJob): string[] {
  const response = Object.entries(RESPONSES).find(([key]) => drive && key.slice("drive.".length) in drive)?.[1];
  return ["temperature", "potential_energy", "bond_length", response ?? ""].filter((name) => name in reference);
}

export interface Standard {
  readonly reference: Found;
  readonly names: readonly string[];
  /** Relative. */
  readonly tolerance: number;
  /** The time over which each run is sampled. */
  readonly duration: number;
}

const apart = (a: Combined, b: Combined): number => Math.hypot(a.error ?? 0, b.error ?? 0);

/** Why a step will not do, or undefined if it will. A difference counts only beyond twice its error. */
export function objection(found: Found, { reference, names, tolerance, duration }: Standard): string | undefined {
  const { energy_drift: drift, kinetic_energy: kinetic } = found;
  if (drift && (Math.abs(drift.value) - 2 * (drift.error ?? 0)) * duration > tolerance * kinetic.value) {
    return `the energy drifts by ${brief(Number(((100 * drift.value * duration) / kinetic.value).toPrecision(2)))}% of the kinetic`;
  }
  const off = names.find(
    (name) =>
      !found[name] ||
      Math.abs(found[name].value - reference[name].value) - 2 * apart(found[name], reference[name]) >
        tolerance * Math.abs(reference[name].value),
  );
  return (
    off &&
    (found[off]
      ? `${off} is off by ${brief(Number((100 * (found[off].value / reference[off].value - 1)).toPrecision(2)))}%`
      : `there is no ${off}`)
  );
}

/** The averages whose errors are too large to show a difference as small as the tolerance. */
export function unresolved({ reference, names, tolerance }: Standard): string[] {
  return names.filter(
    (name) => 2 * apart(reference[name], reference[name]) > tolerance * Math.abs(reference[name].value),
  );
}
