import type { Frame, Scene } from "../analysis/observer.js";
import { THERMO_DIMENSIONS, THERMO_NAMES, type ThermoName } from "../analysis/thermo.js";
import { whole } from "../errors.js";
import { Detail } from "../kernels/pair-kernel.js";
import { UNITS } from "../system/units.js";

/** The state at one step. Energies are per atom. */
export type ThermoRow = Readonly<Record<"step" | "time" | ThermoName, number>>;

export interface ThermoOptions {
  /** Gets the state at the first step, the last, and every `thermoEvery` between. */
  readonly onThermo?: (row: ThermoRow) => void;
  readonly thermoEvery?: number;
}

export const THERMO_EVERY = 100;

/** Hands the state to a listener as a run goes. */
export class ThermoLog {
  readonly detail: Detail = Detail.totals;
  private readonly every: number;

  constructor(
    private readonly scene: Scene,
    private readonly options: ThermoOptions,
    private readonly first: number,
  ) {
    this.every = whole("output.thermo_every", options.thermoEvery ?? THERMO_EVERY, 1);
  }

  isDue(step: number): boolean {
    return this.options.onThermo !== undefined && (step % this.every === 0 || step === this.first);
  }

  /** Whether a run that ends on this step has yet to log it. */
  wantsLast(step: number): boolean {
    return this.options.onThermo !== undefined && !this.isDue(step);
  }

  perform({ step, thermo }: Frame): void {
    const { shown } = UNITS[this.scene.system.units];
    const time = Number((step * this.scene.conditions.timestep).toPrecision(14));
    const values = THERMO_NAMES.map((name) => [name, thermo()[name] * shown[THERMO_DIMENSIONS[name]][1]]);
    this.options.onThermo?.({ step, time, ...Object.fromEntries(values) });
  }
}
