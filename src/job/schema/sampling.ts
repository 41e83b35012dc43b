import * as z from "zod";
import { count, natural, optional, positive } from "./values.js";

const common = {
  equilibrate: count.default(0).describe("Sweeps taken first, in which the step sizes are tuned."),
  sweeps: count.describe("Sweeps sampled. A sweep is one trial move for each atom."),
  step: optional(positive, "The largest move along each axis, before tuning. Default: a fifth of the largest σ."),
  sample_every: optional(natural, "Sweeps between samples of energy, temperature and pressure. Default: 5."),
};

export const sampling = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("ray"),
    weight: z
      .enum(["exact", "temperature"])
      .default("exact")
      .describe("The exact weight, or the configuration-temperature form."),
    ...common,
  }),
  z.strictObject({ kind: z.enum(["creutz", "metropolis"]), ...common }),
]);
