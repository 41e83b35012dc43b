import * as z from "zod";
import { SAMPLE_EVERY } from "../simulation.js";
import { count, flag, natural, nonNegative, optional, positive } from "./values.js";

export const dynamics = z.strictObject({
  integrator: optional(z.enum(["reversible", "verlet"]), 'Default: "reversible".'),
  timestep: optional(positive, "Default: 0.005 in reduced units, 1 fs in real ones."),
  equilibrate: count.default(0).describe("Steps taken first and not sampled."),
  steps: count.describe("Steps sampled. 0 evaluates the starting state."),
  reverse: flag("After `steps`, take as many backwards."),
  sample_every: natural.default(SAMPLE_EVERY).describe("Steps between samples of energy, temperature and pressure."),
  skin: optional(nonNegative, "The neighbour list's margin; it changes no result. Default: 0.3 times the largest σ."),
});
