import * as z from "zod";
import { THERMO_EVERY } from "../thermo-log.js";
import { drive, dynamics, thermostat } from "./dynamics.js";
import { ionTables } from "./ions.js";
import { observe, structural } from "./observe.js";
import { sampling } from "./sampling.js";
import { potential, species, system } from "./system.js";
import { count, flag, natural, optional, positive } from "./values.js";

export const JOB_VERSION = 1;

const checkpoint = z
  .strictObject({
    every: optional(natural, "Steps, sweeps or iterations between checkpoints. Default: by the timer alone."),
    seconds: positive.default(60).describe("The longest time between checkpoints."),
  })
  .prefault({});

const trajectory = optional(
  z.strictObject({
    format: z.enum(["xyz", "lammps", "dcd"]).default("xyz").describe("Extended XYZ, a LAMMPS dump, or DCD."),
    every: natural.default(100).describe("Steps or sweeps between frames."),
    unwrapped: flag("Let atoms leave the box."),
    velocities: flag("Write them too. Not in DCD."),
  }),
  "Frames, written as the run goes.",
);

const common = {
  version: z.literal(JOB_VERSION).default(JOB_VERSION).describe("The version of the job format."),
  seed: count.default(1).describe("Fixes every random number."),
  units: z.enum(["lj", "real"]).default("lj").describe("Reduced units, or Å, fs, kcal/mol, K, g/mol and atm."),
  system,
  species: z.record(z.string(), species).default({}),
  potential,
  output: z
    .strictObject({
      thermo_every: natural.default(THERMO_EVERY).describe("Steps or sweeps between rows of `thermo.csv`."),
    })
    .prefault({}),
  trajectory,
  checkpoint,
};

const md = z.strictObject({
  method: z.literal("md").default("md").describe("Molecular dynamics."),
  precision: z.enum(["double", "mixed"]).default("double").describe("The arithmetic of the pair loop."),
  ...common,
  dynamics,
  thermostat: thermostat.optional(),
  drive: drive.optional(),
  observe: observe.default({}),
});

const mc = z.strictObject({
  method: z.literal("mc").describe("Monte Carlo."),
  precision: z.literal("double").default("double").describe("Moves are always in double precision."),
  ...common,
  sampling,
  observe: z.strictObject(structural).default({}),
});

const ions = z.strictObject({
  method: z.literal("ions").describe("Ions round a polyion."),
  version: common.version,
  seed: common.seed,
  ...ionTables,
  checkpoint,
});

/** Keys, types and fixed defaults. Defaults that depend on the system are filled in when the job is built. */
export const jobSchema = z.discriminatedUnion("method", [md, mc, ions]);

export type DynamicsJob = z.output<typeof md>;
export type SamplingJob = z.output<typeof mc>;
export type IonJob = z.output<typeof ions>;
export type AtomJob = DynamicsJob | SamplingJob;
export type Job = AtomJob | IonJob;
