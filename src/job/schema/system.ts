import * as z from "zod";
import { DFT_DEFAULTS } from "../../forces/dft/dft.js";
import { GUESSES } from "../../forces/dft/guesses.js";
import { MIXING_RULES } from "../../forces/mixing.js";
import { IGNORABLE } from "../../system/declared.js";
import { flag, natural, nonNegative, optional, positive } from "./values.js";

export const system = z.strictObject({
  lattice: optional(z.enum(["fcc", "bcc", "sc"]), "Start from a lattice. Give this, `water` or `file`."),
  water: optional(natural, "Start from a box of this many water molecules."),
  atoms: optional(natural, "Atoms on the lattice: 4n³, 2n³ or n³, unless `cells` or `vacancies` is given."),
  cells: optional(z.tuple([natural, natural, natural]), "Unit cells along x, y and z."),
  vacancies: optional(z.boolean(), "Allow fewer atoms than sites. Default: false."),
  density: optional(positive, "Atoms per unit volume. A lattice needs this or `box`; water defaults to 0.997 g/cm³."),
  file: optional(z.string().min(1), "Start from a file, named relative to the job."),
  ignore: optional(z.array(z.enum(IGNORABLE)), "What the file declares and the potential may leave out."),
  box: optional(z.tuple([positive, positive, positive]), "The box's edges. Default: the file's."),
  temperature: optional(nonNegative, "The starting temperature, held in equilibration and by a thermostat."),
  energy: optional(z.number(), "The total energy per atom, in place of `temperature`."),
  equal_speeds: flag("Start every atom with the same kinetic energy, in a random direction."),
});

export const species = z.strictObject({
  mass: optional(positive, "Default: the file's; else 1 in reduced units, or the element's in real ones."),
  count: optional(natural, "Atoms of this species on a lattice. One species may take the rest."),
  fraction: optional(positive.max(1), "In place of `count`."),
  sigma: optional(positive, "Default: `potential.sigma`."),
  epsilon: optional(nonNegative, "Default: `potential.epsilon`."),
});

const mixing = {
  sigma: optional(positive, "For species with none of their own. Default: 1 in reduced units."),
  epsilon: optional(nonNegative, "Likewise."),
  mixing: z.enum(MIXING_RULES).default("lorentz-berthelot").describe("The rule for unlike pairs."),
};

const pair = {
  species: z.tuple([z.string(), z.string()]).describe("The two names."),
  sigma: optional(positive, "Default: by the mixing rule."),
  epsilon: optional(nonNegative, "Default: by the mixing rule."),
};

export const potential = z.discriminatedUnion("kind", [
  z.strictObject({
    kind: z.literal("lj"),
    cutoff: optional(positive, "At most half the box. Default: 2.5 times the largest σ."),
    shift: flag("Make the energy zero at the cutoff."),
    tail: flag("Add the long-range correction to the energy and pressure."),
    ...mixing,
    pairs: z.array(z.strictObject({ ...pair, cutoff: optional(positive, "Default: `potential.cutoff`.") })).default([]),
  }),
  z.strictObject({ kind: z.literal("wca"), ...mixing, pairs: z.array(z.strictObject(pair)).default([]) }),
  z.strictObject({
    kind: z.literal("spc/fw"),
    coulomb: z
      .enum(["pme", "switched"])
      .default("pme")
      .describe("Particle-mesh Ewald, or whole molecules switched off."),
    cutoff: optional(positive, "In Å, at most half the box. Default: 9 or half the box; 7.408 when switched."),
    switch_start: optional(positive, "Where the switch begins. Default: 1.058 Å short of the cutoff."),
    accuracy: optional(positive, "The error of a force, over that between two unit charges 1 Å apart. Default: 1e-5."),
    tail: optional(z.boolean(), "With `pme`, add the Lennard-Jones correction. Default: false."),
  }),
  z.strictObject({
    kind: z.literal("dft"),
    functional: z.enum(["pbe", "lda"]).default(DFT_DEFAULTS.functional).describe("Exchange and correlation."),
    cutoff_ry: positive.default(DFT_DEFAULTS.cutoffRy).describe("The greatest kinetic energy of a plane wave."),
    tolerance_ry: positive
      .default(DFT_DEFAULTS.toleranceRy)
      .describe("How far above its minimum the energy may be left."),
    max_iterations: natural.default(DFT_DEFAULTS.maxIterations).describe("The run fails if a step needs more."),
    guess: z.enum(GUESSES).default(DFT_DEFAULTS.guess).describe("The first guess at each step's orbitals."),
    pseudopotentials: optional(z.string().min(1), "A file in CP2K's GTH format. Default: the built-in H and O."),
  }),
  z.strictObject({
    kind: z.literal("ipi"),
    socket: optional(z.string().min(1), "A unix socket: a name, for /tmp/ipi_NAME, or a full path."),
    port: optional(z.int().min(0).max(65535), "A TCP port instead. With `command`, 0 takes any that is free."),
    host: optional(z.string().min(1), "The address to listen on. Default: 127.0.0.1."),
    command: optional(
      z.array(z.string()).min(1),
      "The client to start, and its arguments. `{socket}` and `{port}` are filled in.",
    ),
    directory: optional(z.string().min(1), "Where the client runs. Default: the job's folder."),
    timeout: positive.default(120).describe("Seconds to wait for the client to connect."),
    answer_timeout: optional(positive, "Seconds to wait for each answer. Default: no limit."),
  }),
  z.strictObject({
    kind: z.literal("harmonic"),
    stiffness: positive.default(1).describe("k in ½k·r²."),
    centre: optional(z.tuple([z.number(), z.number(), z.number()]), "Default: the middle of the box."),
  }),
]);
