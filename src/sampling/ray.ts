import type { Integrator } from "../dynamics/integrator.js";
import { oneOf } from "../errors.js";
import { measureMotion } from "../system/motion.js";
import { requireEnergy, type SamplerOptions, sampler } from "./sampler.js";

export interface RayOptions extends SamplerOptions {
  /** "exact", the default, or "temperature": Metropolis's rule at the temperature of the present configuration. */
  readonly weight?: "exact" | "temperature";
}

/**
 * Configurations at constant energy, with weight (E − U)^(f/2 − 1). Levesque & Verlet (1993), eqs 5–9, with f = 3N − 3
 * in place of 3N, so that it is the ensemble of dynamics at any N.
 */
export function ray({ weight = "exact", ...options }: RayOptions = {}): Integrator {
  const rule = oneOf("sampling.weight", weight, ["exact", "temperature"]) === "exact" ? "ray" : "ray-temperature";
  return sampler("ray", rule, options, ({ settings }, atoms, system) => {
    requireEnergy(system);
    const degreesOfFreedom = 3 * system.atoms - 3;
    settings.shape = degreesOfFreedom / 2;
    return {
      conditions: { ensemble: "microcanonical", degreesOfFreedom, kineticEnergy: () => settings.reservoir },
      adopt() {
        settings.reservoir = measureMotion(atoms).thermalEnergy;
      },
    };
  });
}
