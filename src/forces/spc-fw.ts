import { brief, InputError, oneOf, positive } from "../errors.js";
import type { Atoms } from "../kernels/atoms.js";
import { MeshKernel } from "../kernels/mesh-kernel.js";
import { Detail } from "../kernels/pair-kernel.js";
import { LONGEST_BOND, WaterKernel, type WaterModel } from "../kernels/water-kernel.js";
import { findWater } from "../system/molecules.js";
import type { System } from "../system/system.js";
import { requireRealUnits } from "../system/units.js";
import { HOH_ANGLE, OH_LENGTH, WATER_CHARGES } from "../system/water.js";
import { planEwald } from "./ewald.js";
import type { ForceField, ForceSettings, Forces } from "./force-field.js";
import { agrees } from "./honour.js";
import { tailOfPairs } from "./lennard-jones.js";
import { checkCutoff, NO_TAIL } from "./pair-forces.js";

export interface SpcFwOptions {
  /** "pme", the default, or "switched". */
  readonly coulomb?: "pme" | "switched";
  /** In Å. The default is 9 with "pme", or half the box if that is less, and 7.408 when switched. */
  readonly cutoff?: number;
  /** Where the switch begins. The default is 1.058 Å short of the cutoff. */
  readonly switchStart?: number;
  /** For "pme": the error of a force, over the force between two elementary charges 1 Å apart. The default is 10⁻⁵. */
  readonly accuracy?: number;
  /** For "pme": adds the Lennard-Jones energy and pressure from beyond the cutoff. */
  readonly tail?: boolean;
}

/** In kcal·Å/(mol·e²). */
const COULOMB = 332.06371;
const MODEL: WaterModel = {
  coulomb: COULOMB * WATER_CHARGES.H * WATER_CHARGES.H,
  sigma: 3.165492,
  epsilon: 0.1554253,
  bondLength: OH_LENGTH,
  bondStiffness: 1059.162,
  angle: HOH_ANGLE,
  angleStiffness: 75.9,
};
const SHORTEST_CUTOFF = 3;
const TIGHTEST_ACCURACY = 1e-9;

/** The options with their defaults, which depend on the box. */
export function settleWater(options: SpcFwOptions, system: System): SpcFwOptions & { readonly cutoff: number } {
  const coulomb = oneOf("potential.coulomb", options.coulomb ?? "pme", ["pme", "switched"]);
  const foreign =
    coulomb === "pme"
      ? options.switchStart !== undefined && "switch_start"
      : (options.accuracy !== undefined && "accuracy") || (options.tail && "tail");
  if (foreign)
    throw new InputError(
      `potential.${foreign} does not apply when coulomb is "${coulomb}". Remove it.`,
      `potential.${foreign}`,
    );
  const cutoff = positive(
    "potential.cutoff",
    options.cutoff ?? (coulomb === "pme" ? Math.min(9, Math.min(...system.box) / 2) : 7.408),
  );
  if (cutoff < SHORTEST_CUTOFF)
    throw new InputError(
      `potential.cutoff is in Å and must be at least ${SHORTEST_CUTOFF}, not ${brief(cutoff)}.`,
      "potential.cutoff",
    );
  checkCutoff(cutoff, system);
  if (coulomb === "switched") {
    const switchStart = positive("potential.switch_start", options.switchStart ?? Number((cutoff - 1.058).toFixed(9)));
    if (switchStart >= cutoff)
      throw new InputError(`potential.switch_start must be under the cutoff, ${cutoff}.`, "potential.switch_start");
    return { coulomb, cutoff, switchStart };
  }
  const accuracy = positive("potential.accuracy", options.accuracy ?? 1e-5);
  if (accuracy < TIGHTEST_ACCURACY || accuracy > 0.01) {
    throw new InputError(
      `potential.accuracy must be from ${TIGHTEST_ACCURACY} to 0.01, not ${accuracy}.`,
      "potential.accuracy",
    );
  }
  return { coulomb, cutoff, accuracy, tail: options.tail ?? false };
}

function attachWater(options: SpcFwOptions, atoms: Atoms, system: System, settings: ForceSettings): Forces {
  requireRealUnits(system.units, "SPC/Fw water");
  if (settings.precision !== "double")
    throw new InputError('Water has only double precision. Remove precision = "mixed".', "precision");
  const { cutoff, switchStart = 0, accuracy, tail } = settleWater(options, system);
  const molecules = findWater(system);
  const count = molecules.length / 3;
  const squaredCharges = 6 * count * WATER_CHARGES.H * WATER_CHARGES.H;
  const plan =
    accuracy === undefined
      ? undefined
      : planEwald({ box: system.box, atoms: system.atoms, squaredCharges, cutoff, accuracy }, atoms.machine.kernels);
  // With a mesh the list reaches as far as two of the longest bonds, which leaves it some skin already.
  const skin = settings.skin ?? (plan ? 1.55 - LONGEST_BOND : 1);
  const kernel = new WaterKernel(
    atoms,
    molecules,
    MODEL,
    plan ? { cutoff, beta: plan.beta } : { cutoff, switchStart },
    skin,
  );
  const charges = system.species.map(() => WATER_CHARGES.H as number);
  for (let k = 0; k < molecules.length; k += 3) charges[system.speciesOf[molecules[k]]] = WATER_CHARGES.O;
  const mesh = plan && new MeshKernel(atoms, charges, COULOMB, plan);
  const self = plan ? (-COULOMB * squaredCharges * plan.beta) / Math.sqrt(Math.PI) : 0;
  const beyond = tail ? tailOfPairs({ ...MODEL, cutoff }, count * count, system.volume) : NO_TAIL;
  const total = (term: number): number => kernel.totals[term] + (mesh?.totals[term] ?? 0);
  return {
    skin,
    molecules,
    diameter: MODEL.sigma,
    resolution: kernel.list.field.unit,
    probe: 1e-4,
    shears: !mesh,
    stiff: true,
    model: {
      charges,
      molecules,
      bond: [MODEL.bondStiffness / 2, MODEL.bondLength],
      angle: [MODEL.angleStiffness / 2, (180 * MODEL.angle) / Math.PI],
      takesPair: ({ species, epsilon, sigma }) =>
        species.every((name) => system.species.find((own) => own.name === name)?.element === "O")
          ? agrees(epsilon, MODEL.epsilon) && agrees(sigma, MODEL.sigma)
          : epsilon * sigma === 0,
    },
    get energy() {
      return total(6) + self + beyond.energy;
    },
    get virial() {
      return [0, 1, 2, 3, 4, 5].map((term) => total(term) + (term < 3 ? beyond.virial : 0));
    },
    evaluate(detail) {
      if (detail === Detail.nothing) return;
      kernel.evaluate(detail >= Detail.totals);
      mesh?.addForces(detail >= Detail.totals);
    },
  };
}

/** Flexible simple-point-charge water. Wu, Tepper & Voth (2006). */
export function spcFw(options: SpcFwOptions = {}): ForceField {
  return {
    kind: "spc/fw",
    weight: 3,
    attach: (atoms, system, settings) => attachWater(options, atoms, system, settings),
  };
}
