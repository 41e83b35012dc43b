import * as z from "zod";
import { THERMO_EVERY } from "../thermo-log.js";
import { drive, dynamics, thermostat } from "./dynamics.js";
import { observe } from "./observe.js";
import { potential, species, system } from "./system.js";
import { count, natural } from "./values.js";

export const JOB_VERSION = 1;

/** Keys, types and fixed defaults. Defaults that depend on the system are filled in when the job is built. */
export const jobSchema = z.strictObject({
  version: z.literal(JOB_VERSION).default(JOB_VERSION).describe("The version of the job format."),
  method: z.literal("md").default("md").describe("Molecular dynamics."),
  seed: count.default(1).describe("Fixes every random number."),
  units: z.enum(["lj", "real"]).default("lj").describe("Reduced units, or Å, fs, kcal/mol, K, g/mol and atm."),
  precision: z.enum(["double", "mixed"]).default("double").describe("The arithmetic of the pair loop."),
  system,
  species: z.record(z.string(), species).default({}),
  potential,
  dynamics,
  thermostat: thermostat.optional(),
  drive: drive.optional(),
  observe: observe.default({}),
  output: z
    .strictObject({ thermo_every: natural.default(THERMO_EVERY).describe("Steps between rows of `thermo.csv`.") })
    .prefault({}),
});

export type Job = z.output<typeof jobSchema>;
