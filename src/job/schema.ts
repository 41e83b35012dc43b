import * as z from "zod";
import { MIXING_RULES } from "../forces/mixing.js";
import { SAMPLE_EVERY } from "./simulation.js";
import { THERMO_EVERY } from "./thermo-log.js";

export const JOB_VERSION = 1;

const positive = z.number().positive();
const count = z.int().min(0);
const natural = z.int().min(1);
const sizeAndDepth = { sigma: positive.optional(), epsilon: z.number().min(0).optional() };
const pair = { species: z.tuple([z.string(), z.string()]), ...sizeAndDepth };
const mixing = { ...sizeAndDepth, mixing: z.enum(MIXING_RULES).default("lorentz-berthelot") };

const system = z.strictObject({
  lattice: z.enum(["fcc", "bcc", "sc"]).optional(),
  atoms: natural.optional(),
  cells: z.tuple([natural, natural, natural]).optional(),
  vacancies: z.boolean().optional(),
  density: positive.optional(),
  file: z.string().min(1).optional(),
  box: z.tuple([positive, positive, positive]).optional(),
  temperature: z.number().min(0).optional(),
  energy: z.number().optional(),
});

const species = z.strictObject({
  mass: positive.optional(),
  count: natural.optional(),
  fraction: positive.max(1).optional(),
  ...sizeAndDepth,
});

const potential = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("lj"),
    cutoff: positive.optional(),
    shift: z.boolean().default(false),
    tail: z.boolean().default(false),
    ...mixing,
    pairs: z.array(z.strictObject({ ...pair, cutoff: positive.optional() })).default([]),
  }),
  z.strictObject({ kind: z.literal("wca"), ...mixing, pairs: z.array(z.strictObject(pair)).default([]) }),
]);

const dynamics = z.strictObject({
  integrator: z.enum(["reversible", "verlet"]).optional(),
  timestep: positive.optional(),
  equilibrate: count.default(0),
  steps: count,
  reverse: z.boolean().default(false),
  sample_every: natural.default(SAMPLE_EVERY),
  skin: z.number().min(0).optional(),
});

/** Keys, types and fixed defaults. Defaults that depend on the system are filled in when the job is built. */
export const jobSchema = z.strictObject({
  version: z.literal(JOB_VERSION).default(JOB_VERSION),
  method: z.literal("md").default("md"),
  seed: count.default(1),
  units: z.enum(["lj", "real"]).default("lj"),
  precision: z.enum(["double", "mixed"]).default("double"),
  system,
  species: z.record(z.string(), species).default({}),
  potential,
  dynamics,
  output: z.strictObject({ thermo_every: natural.default(THERMO_EVERY) }).prefault({}),
});

export type Job = z.output<typeof jobSchema>;
