import { sumOf } from "./cell.js";

const meanOf = (values: readonly number[]): number => sumOf(values) / values.length;

/** Iterations over which a transient has mostly died away, at a given mixing. */
export const windowFor = (gamma: number): number => Math.ceil(Math.max(8, 4 / gamma));

/** Whether the last two windows of a history differ by no more than the latest one's noise, or than `tolerance`. */
export function hasSettled(history: readonly number[], window: number, tolerance: number): boolean {
  if (history.length < 2 * window) return false;
  const recent = history.slice(-window);
  const mean = meanOf(recent);
  const spread = Math.sqrt(meanOf(recent.map((value) => (value - mean) * (value - mean))));
  return Math.abs(mean - meanOf(history.slice(-2 * window, -window))) <= Math.max(spread, tolerance);
}
