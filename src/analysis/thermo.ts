import { Detail } from "../kernels/pair-kernel.js";
import { equipartition, measureMotion } from "../system/motion.js";
import type { Dimension } from "../system/units.js";
import { Blocks } from "./blocking.js";
import type { Findings } from "./findings.js";
import type { Frame, Observation, Scene } from "./observer.js";

/** The state at one moment, in the engine's own units. Energies are per atom. */
export interface Thermo {
  readonly temperature: number;
  readonly potential_energy: number;
  readonly kinetic_energy: number;
  readonly total_energy: number;
  readonly pressure: number;
  /** xx, yy, zz, xy, xz, yz. */
  readonly pressureTensor: readonly number[];
}

export const THERMO_DIMENSIONS = {
  temperature: "temperature",
  potential_energy: "energy",
  kinetic_energy: "energy",
  total_energy: "energy",
  pressure: "pressure",
} as const satisfies Partial<Record<keyof Thermo, Dimension>>;

export type ThermoName = keyof typeof THERMO_DIMENSIONS;
export const THERMO_NAMES = Object.keys(THERMO_DIMENSIONS) as ThermoName[];

/** A drift of the whole system counts as kinetic energy, but not towards the temperature or the pressure. */
export function measureThermo({ system, atoms, forces, conditions }: Scene): Thermo {
  const { tensor, thermalEnergy, driftEnergy } = measureMotion(atoms);
  const pressureTensor = forces.virial.map((virial, term) => (virial + tensor[term]) / system.volume);
  const kinetic = thermalEnergy + driftEnergy;
  return {
    temperature: thermalEnergy / equipartition(system, Math.max(1, conditions.degreesOfFreedom), 1),
    potential_energy: forces.energy / system.atoms,
    kinetic_energy: kinetic / system.atoms,
    total_energy: (forces.energy + kinetic) / system.atoms,
    pressure: (pressureTensor[0] + pressureTensor[1] + pressureTensor[2]) / 3,
    pressureTensor,
  };
}

/** The averages that every run reports. */
export class ThermoAverages implements Observation {
  readonly detail: Detail = Detail.totals;
  private blocks = new Blocks(THERMO_NAMES.length);
  private steps = 0;

  constructor(
    private readonly scene: Scene,
    readonly every: number,
  ) {}

  begin(steps: number): void {
    this.blocks = new Blocks(THERMO_NAMES.length);
    this.steps = steps;
  }

  observe(frame: Frame): void {
    const thermo = frame.thermo();
    this.blocks.add(THERMO_NAMES.map((name) => thermo[name]));
  }

  report(findings: Findings): void {
    this.blocks
      .estimateAll((means) => means)
      .forEach((estimate, k) => {
        const name = THERMO_NAMES[k];
        // A conserved energy wanders but never decorrelates, and a longer run would not change that.
        const conserved = name === "total_energy" && this.scene.conditions.ensemble === "microcanonical";
        findings.add(
          name,
          THERMO_DIMENSIONS[name],
          this.steps === 0 || conserved ? { ...estimate, settled: true } : estimate,
        );
      });
  }
}
