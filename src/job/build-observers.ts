import { bondLengths } from "../analysis/bonds.js";
import { heatAutocorrelation } from "../analysis/conductivity.js";
import type { Curve } from "../analysis/findings.js";
import { hFunction } from "../analysis/h-function.js";
import { meanSquaredDisplacement } from "../analysis/mean-squared-displacement.js";
import type { Observation, Observer } from "../analysis/observer.js";
import { pressureTensor } from "../analysis/pressure-tensor.js";
import { radialDistribution, residualCurves } from "../analysis/radial-distribution.js";
import { shadowHamiltonian } from "../analysis/shadow.js";
import { powerSpectrum } from "../analysis/spectrum.js";
import { velocityAutocorrelation } from "../analysis/velocity-autocorrelation.js";
import { velocityProfile } from "../analysis/velocity-profile.js";
import { stressAutocorrelation } from "../analysis/viscosity.js";
import { readCurve } from "../formats/csv.js";
import { decodeText } from "../formats/text.js";
import type { System } from "../system/system.js";
import type { FileSource } from "./host.js";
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
  spectrum: powerSpectrum,
  shadow: shadowHamiltonian,
  bonds: bondLengths,
};

export interface BuiltObservers {
  readonly observers: Observer[];
  /** The tables again, with the defaults that the observers chose. */
  tables(observed: ReadonlyMap<string, Observation>): Tables;
}

async function readReference(
  folder: string,
  system: System,
  files: FileSource,
): Promise<{ folder: string; curves: Record<string, Curve> }> {
  const found = { folder, curves: {} as Record<string, Curve> };
  for (const curve of residualCurves(system)) {
    const { name, bytes } = await files(`${folder}/${curve}.csv`, "observe.rdf.reference");
    found.curves[curve] = readCurve(decodeText(bytes, name), name);
    found.folder = name.slice(0, -`/${curve}.csv`.length);
  }
  return found;
}

export async function buildObservers(tables: Tables, system: System, files: FileSource): Promise<BuiltObservers> {
  const reference =
    tables.rdf?.reference === undefined ? undefined : await readReference(tables.rdf.reference, system, files);
  return {
    observers: Object.entries(tables).map(([kind, table]) =>
      OBSERVERS[kind as keyof Tables]({ ...optionsOf(table), reference: reference?.curves }),
    ),
    tables: (observed) =>
      Object.fromEntries(
        [...observed].map(([kind, { settings }]) => [
          kind,
          kind === "rdf" ? { ...settings, reference: reference?.folder } : settings,
        ]),
      ),
  };
}
