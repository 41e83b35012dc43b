import * as z from "zod";
import { count, flag, natural, nonNegative, optional, positive } from "./values.js";

const stochastic = {
  target_error: optional(positive, "The standard error wanted in the surface potential, in kT/e. Default: 0.02."),
  walkers: optional(natural, "Independent copies, which share the threads. Default: 8."),
  moves: optional(natural, "For each walker in an iteration. Default: to suit the solver."),
  max_iterations: optional(natural, "The run fails after this many. Default: 100,000."),
};

const iterated = {
  ...stochastic,
  gamma: optional(
    positive.max(1),
    "The share of the new density taken at each iteration. Default: chosen as the run goes.",
  ),
  start: optional(z.enum(["pb", "uniform"]), 'The first densities. Default: "pb".'),
};

const solver = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("mc-scf").default("mc-scf"),
    inner_radius: optional(
      positive,
      "Ions are explicit within it. Default: three Bjerrum lengths from the surface, or halfway to the wall.",
    ),
    non_ideal: flag("Find the outer zone's excess chemical potentials from the jump in density.", true),
    ...iterated,
  }),
  z.strictObject({ kind: z.literal("pb") }),
  z.strictObject({ kind: z.literal("walk"), ...iterated }),
  z.strictObject({
    kind: z.literal("several"),
    explicit: optional(natural, "Ions of each species that walk. Default: 3."),
    ...iterated,
  }),
  z.strictObject({ kind: z.literal("mc"), ...stochastic }),
]);

export const ionTables = {
  polyion: z.strictObject({
    preset: optional(z.literal("b-dna"), "A cylinder of radius 1 nm, with −2 e every 0.338 nm."),
    shape: optional(z.enum(["cylinder", "sphere"]), "Needed without a preset."),
    radius: optional(positive, "The closest approach of the ions' centres, in nm."),
    charge: optional(z.number(), "In e: of the sphere, or of one height of the cylinder."),
    manning: optional(z.number(), "Manning's ξ, with the sign of the charge, in place of `charge`."),
  }),
  cell: z.strictObject({
    radius: positive.describe("In nm."),
    height: optional(positive, "The period along a cylinder. Default: the least over 7 nm that holds an even charge."),
    bjerrum_length: optional(positive, "In nm. Default: 0.71, for water."),
    temperature: optional(positive, "In K, with `permittivity`, in place of `bjerrum_length`."),
    permittivity: optional(positive, "Relative."),
    counterion: optional(z.string(), "The name of an ion, of which enough are added to make the cell neutral."),
  }),
  ions: z.array(
    z.strictObject({
      name: z.string().min(1).describe("Used in the names of results."),
      valence: z.int().describe("In e."),
      count: optional(count, "Ions in the cell."),
      concentration: optional(nonNegative, "In mol/L of the whole cell, in place of `count`."),
      diameter: optional(nonNegative, "In nm. Default: 0.42."),
    }),
  ),
  solver: solver.prefault({}),
  chain: optional(
    z.strictObject({
      molar_mass: positive.describe("In g/mol."),
      contour_length: optional(positive, "In nm. Default: the preset's, from the mass."),
      kuhn_length: optional(positive, "In nm. Default: the preset's, 75."),
      flory_constant: optional(positive, "In dL/(mol·cm³). Default: 1.5e21."),
    }),
    "A flexible chain, for its expansion factor and intrinsic viscosity.",
  ),
  output: z
    .strictObject({
      bound_distance: optional(
        positive,
        "Ions are counted out to this distance from the surface. Default: one Bjerrum length.",
      ),
    })
    .default({}),
};
