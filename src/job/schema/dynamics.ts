import * as z from "zod";
import { HEYES_DEFAULTS } from "../../dynamics/heyes.js";
import { POSTPROCESSING } from "../../dynamics/processed-stepper.js";
import { HELD } from "../../dynamics/thermostat.js";

import { count, flag, natural, nonNegative, optional, positive } from "./values.js";

export const dynamics = z.strictObject({
  integrator: optional(
    z.enum(["reversible", "verlet", "leapfrog", "processed", "rowlands"]),
    'Default: "reversible"; "processed" with the thermostat "heyes", and "leapfrog" with any other.',
  ),
  lambda: optional(z.number(), "The strength of the processor. Default: 1/16 for `processed`, 1/12 for `rowlands`."),
  postprocessing: optional(z.enum(POSTPROCESSING), 'For those two. Default: "cheap".'),
  timestep: optional(positive, "Default: 0.005 in reduced units, 1 fs in real ones."),
  equilibrate: count.default(0).describe("Steps taken first and not sampled."),
  steps: count.describe("Steps sampled. 0 evaluates the starting state."),
  reverse: flag("After `steps`, take as many backwards."),
  beyond: count.default(0).describe("With `reverse`: steps to go on for, past the start."),
  nudge: flag("With `reverse`: move one coordinate by one unit at the turn, and follow the error."),
  sample_every: optional(
    natural,
    "Steps between samples of energy, temperature and pressure. Default: 10, or 9 with the explicit thermostat.",
  ),
  skin: optional(
    nonNegative,
    "The neighbour list's margin; it changes no result. Default: 0.3 times the largest σ, or to suit water.",
  ),
});

const hold = optional(z.enum(HELD), 'The temperature that is held: T^u, T^w or T^v. Default: "v".');

export const thermostat = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("implicit"),
    hold,
    alpha: optional(nonNegative, "The rate at which the kinetic energy relaxes to its target. Default: 0.02 per step."),
  }),
  z.strictObject({ kind: z.enum(["explicit", "r", "r*"]), hold }),
  z.strictObject({ kind: z.literal("csvr"), hold, relaxation_time: optional(positive, "Default: 50 steps.") }),
  z.strictObject({
    kind: z.literal("heyes"),
    every: natural.default(HEYES_DEFAULTS.every).describe("Steps between trials."),
    range: positive.default(HEYES_DEFAULTS.range).describe("The largest |ln γ| tried, in units of its thermal spread."),
  }),
]);

export const drive = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("shear"),
    rate: z.number().describe("∂vx/∂y."),
    scheme: z.enum(["2f", "1s"]).default("2f").describe("Two first-order equations, or one of second order."),
  }),
  z.strictObject({ kind: z.literal("heat"), field: z.number().describe("Evans's field along z, an inverse length.") }),
  z.strictObject({
    kind: z.literal("colour"),
    current: z.number().describe("The speed of each colour along z."),
    species: optional(z.string(), "In a mixture, the species to colour."),
  }),
]);
