import { heatAutocorrelation } from "../analysis/conductivity.js";
import { hFunction } from "../analysis/h-function.js";
import { meanSquaredDisplacement } from "../analysis/mean-squared-displacement.js";
import type { Observation, Observer } from "../analysis/observer.js";
import { pressureTensor } from "../analysis/pressure-tensor.js";
import { radialDistribution } from "../analysis/radial-distribution.js";
import { velocityAutocorrelation } from "../analysis/velocity-autocorrelation.js";
import { velocityProfile } from "../analysis/velocity-profile.js";
import { stressAutocorrelation } from "../analysis/viscosity.js";
import { optionsOf } from "./names.js";
import type { DynamicsJob } from "./schema/job.js";

type Tables = DynamicsJob["observe"];

const OBSERVERS: Readonly<Record<keyof Tables, (options: object) => Observer>> = {
  rdf: radialDistribution,
  h_function: hFunction,
  pressure_tensor: pressureTensor,
  vacf: velocityAutocorrelation,
  msd: meanSquaredDisplacement,
  viscosity: stressAutocorrelation,
  conductivity: heatAutocorrelation,
  velocity_profile: velocityProfile,
};

export function buildObservers(tables: Tables): Observer[] {
  return Object.entries(tables).map(([kind, table]) => OBSERVERS[kind as keyof Tables](optionsOf(table)));
}

/** The tables again, with the defaults that the observers chose. */
export function observerTables(observed: ReadonlyMap<string, Observation>): Tables {
  return Object.fromEntries([...observed].map(([kind, { settings }]) => [kind, settings]));
}
