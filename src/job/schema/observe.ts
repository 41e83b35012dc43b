import * as z from "zod";
import { natural, optional, positive } from "./values.js";

const every = (fallback: string): z.ZodOptional<typeof natural> =>
  optional(natural, `Steps between samples. Default: ${fallback}.`);

function lags(
  spacing: number,
  longest: number,
): { every: z.ZodOptional<typeof natural>; max_time: z.ZodOptional<typeof positive> } {
  return {
    every: every(`${spacing} τ (${2000 * spacing} fs), rounded down`),
    max_time: optional(positive, `The longest lag. Default: ${longest} τ (${2000 * longest} fs).`),
  };
}

const origins = optional(natural, "Time origins followed at once, at 12 bytes an atom each. Default: 16.");

export const structural = {
  rdf: optional(
    z.strictObject({
      every: every("100"),
      bins: optional(natural, "Default: 200."),
      max_distance: optional(positive, "Default: four mean spacings of the atoms, or half the box if that is less."),
      intramolecular: optional(z.boolean(), "Count the pairs within a molecule of `spc/fw` water too. Default: false."),
      reference: optional(z.string().min(1), "The folder of another run with the same bins, for `rdf_residual`."),
    }),
    "The radial distribution function.",
  ),
  pressure_tensor: optional(
    z.strictObject({ every: every("10") }),
    "The pressure tensor and normal-stress differences.",
  ),
};

export const observe = z.strictObject({
  ...structural,
  h_function: optional(
    z.strictObject({ every: every("1"), bins: optional(natural, "Default: 25.") }),
    "Boltzmann's H-function.",
  ),
  vacf: optional(
    z.strictObject({
      ...lags(0.05, 3),
      origins,
      tail_from: optional(positive, "Fit the long-time tail from this lag on."),
      sound_speed: optional(positive, "For the tail. Default: that of hard spheres of diameter σ."),
    }),
    "The velocity autocorrelation function.",
  ),
  msd: optional(z.strictObject({ ...lags(0.1, 10), origins }), "The mean squared displacement."),
  viscosity: optional(z.strictObject(lags(0.05, 4)), "The viscosity at equilibrium."),
  conductivity: optional(z.strictObject(lags(0.05, 2)), "The thermal conductivity at equilibrium."),
  spectrum: optional(
    z.strictObject({
      every: every("0.02 τ or 2.5 fs, rounded down"),
      max_time: optional(positive, "The longest lag, which sets the resolution. Default: 5 τ or 1000 fs."),
      origins,
    }),
    "The power spectrum of the velocities.",
  ),
  shadow: optional(z.strictObject({ every: every("10") }), "The shadow Hamiltonian."),
  bonds: optional(
    z.strictObject({ every: every("10"), bins: optional(natural, "Default: 100.") }),
    "The O–H bonds of water. Always on with `spc/fw`.",
  ),
  velocity_profile: optional(
    z.strictObject({ every: every("10"), bins: optional(natural, "Default: 20.") }),
    "The flow under shear.",
  ),
});
