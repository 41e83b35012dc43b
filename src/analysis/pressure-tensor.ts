import { whole } from "../errors.js";
import { averages } from "./averages.js";
import type { Observer } from "./observer.js";

const TERMS = ["xx", "yy", "zz", "xy", "xz", "yz"];

/** The six components, and the normal-stress differences of the stress −P: N₁ = Pyy − Pxx and N₂ = Pzz − Pyy. */
export function pressureTensor({ every = 10 }: { readonly every?: number } = {}): Observer {
  whole("observe.pressure_tensor.every", every, 1);
  const names = [...TERMS.map((term) => `pressure_${term}`), "normal_stress_1", "normal_stress_2"];
  return {
    kind: "pressure_tensor",
    attach: () =>
      averages({
        every,
        settings: { every },
        columns: TERMS.length,
        read: ({ thermo }) => thermo().pressureTensor,
        report(blocks, findings) {
          const estimates = blocks.estimateAll((p) => [...p, p[1] - p[0], p[2] - p[1]]);
          for (const [k, name] of names.entries()) findings.add(name, "pressure", estimates[k]);
        },
      }),
  };
}
