import { oneOf } from "../errors.js";
import { HELD, type Thermostat, type ThermostatOptions } from "./thermostat.js";

export interface RescalingOptions extends ThermostatOptions {
  /** "r" scales the half-step velocities before the kick; "r*", the default, scales them after it. */
  readonly scheme?: "r" | "r*";
}

const scaleTo = (kinetic: number, target: number): number => Math.sqrt(target / kinetic);

/** Woodcock's isokinetic scaling. MacGowan & Heyes (1988), eqs 27–31. */
export function rescaling({ scheme = "r*", hold = "v" }: RescalingOptions = {}): Thermostat {
  const factor = oneOf("scheme", scheme, ["r", "r*"]) === "r" ? { before: scaleTo } : { after: scaleTo };
  return {
    kind: scheme,
    ensemble: "isokinetic",
    hold: oneOf("thermostat.hold", hold, HELD),
    attach: () => ({ ...factor, level: (_now, _last, target) => target }),
  };
}
