import { runningIntegral } from "./fit.js";
import { checkResolution, chooseLags, reportPlateau } from "./lags.js";
import type { Observer } from "./observer.js";
import { followOrigins, type OriginOptions } from "./origins.js";

/** ⟨v(t)·v(0)⟩, of peculiar velocities under a drive. At equilibrium its integral is the self-diffusion coefficient. */
export function velocityAutocorrelation(options: OriginOptions = {}): Observer {
  return {
    kind: "vacf",
    attach(scene) {
      const lags = chooseLags("observe.vacf", scene, options, [0.025, 3], scene.system.species.length);
      return followOrigins(scene, {
        of: "velocities",
        lags,
        origins: options.origins,
        axes: [0, 1, 2],
        report(blocks, findings, groups) {
          for (const { of, suffixes } of groups) {
            const normalised = blocks.estimateAll((means) => of(means).map((value, _, all) => value / all[0]));
            findings.addCurve(`vacf${suffixes[1]}`, ["time", "vacf"], "none", lags.times, normalised);
            if (scene.conditions.flow) continue;
            const names = suffixes.map((suffix) => `diffusion_green_kubo${suffix}`);
            reportPlateau(names, "diffusion", lags, blocks, findings, (means) =>
              runningIntegral(of(means), lags.spacing),
            );
          }
          if (!scene.conditions.flow) checkResolution(groups[0].of(blocks.means()), lags, findings);
        },
      });
    },
  };
}
