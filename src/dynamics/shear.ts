import { averages } from "../analysis/averages.js";
import { brief, InputError, oneOf } from "../errors.js";
import { checkStrength, type Drive } from "./drive.js";

export interface ShearOptions {
  /** γ = ∂vx/∂y. */
  readonly rate: number;
  /** "2f", the default, steps the two first-order Sllod equations; "1s" steps the one second-order equation. */
  readonly scheme?: "2f" | "1s";
}

/** Planar Couette flow between sliding bricks; gives η = −⟨Pxy⟩/γ. MacGowan & Heyes (1988), section 4.2. */
export function shear({ rate, scheme = "2f" }: ShearOptions): Drive {
  checkStrength("drive.rate", rate, "[observe.viscosity]");
  oneOf("drive.scheme", scheme, ["2f", "1s"]);
  return {
    kind: "shear",
    attach(kernel, _atoms, system, timestep) {
      const fastest = (0.25 * Math.min(1, system.box[0] / system.box[1])) / timestep;
      if (Math.abs(rate) > fastest) {
        throw new InputError(
          `drive.rate must be under ${brief(fastest)} at this timestep, or the box slides too far in a step.`,
          "drive.rate",
        );
      }
      kernel.applyShear(rate, scheme === "1s");
      return {
        flow: { kind: "shear", axis: 0, shearRate: rate },
        constraints: 0,
        coupling: scheme === "2f" ? 0.5 * timestep * rate : 0,
        observation: (every) =>
          averages({
            every,
            columns: 1,
            read: ({ thermo }) => [-thermo().pressureTensor[3]],
            report(blocks, findings) {
              findings.add(
                "viscosity",
                "viscosity",
                blocks.estimate(([stress]) => stress / rate),
              );
              findings.add(
                "work_done",
                "power",
                blocks.estimate(([stress]) => (stress * rate * system.volume) / system.atoms),
              );
            },
          }),
      };
    },
  };
}
