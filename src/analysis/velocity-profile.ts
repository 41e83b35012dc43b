import { InputError, whole } from "../errors.js";
import { profileKernel } from "../kernels/histograms.js";
import { Detail } from "../kernels/pair-kernel.js";
import { averages } from "./averages.js";
import { CURVE_BLOCKS } from "./blocking.js";
import { slopeOf } from "./fit.js";
import { MOST_POINTS, type Observer } from "./observer.js";

export interface ProfileOptions {
  readonly every?: number;
  readonly bins?: number;
}

/** The laboratory velocity along x of slabs across y, under shear. */
export function velocityProfile({ every = 10, bins = 20 }: ProfileOptions = {}): Observer {
  whole("observe.velocity_profile.every", every, 1);
  whole("observe.velocity_profile.bins", bins, 2, MOST_POINTS);
  return {
    kind: "velocity_profile",
    attach({ atoms, system, conditions }) {
      const rate = conditions.flow?.shearRate;
      if (rate === undefined) {
        throw new InputError(
          'Without a drive of kind "shear" there is no flow to profile.',
          "observe.velocity_profile",
        );
      }
      const heights = Array.from({ length: bins }, (_, bin) => ((bin + 0.5) * system.box[1]) / bins);
      const speeds = (sums: Float64Array): number[] => heights.map((_, bin) => sums[2 * bin + 1] / sums[2 * bin]);
      return averages({
        every,
        settings: { every, bins },
        detail: Detail.forces,
        columns: 2 * bins,
        capacity: CURVE_BLOCKS,
        read: profileKernel(atoms, rate, bins),
        report(blocks, findings) {
          findings.addCurve("velocity_profile", ["y", "vx"], "velocity", heights, blocks.estimateAll(speeds));
          findings.add(
            "profile_shear_rate",
            "rate",
            blocks.estimate((sums) => slopeOf(heights, speeds(sums))),
          );
        },
      });
    },
  };
}
