import "./threads.js";

export * from "../index.js";
export type { SweepOutcome, SweepPoint } from "./study/collect.js";
export { type SweepOptions, sweep } from "./study/sweep.js";
