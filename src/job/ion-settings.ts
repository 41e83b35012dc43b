import { brief, InputError, oneOf, positive, whole } from "../errors.js";
import { type Cell, sumOf } from "../ions/cell.js";
import { B_DNA, type CellOptions } from "../ions/input.js";
import type { Chain } from "../ions/report.js";

const ION_SOLVERS = ["mc-scf", "pb", "walk", "several", "mc"] as const;

export interface SolverOptions {
  readonly kind?: (typeof ION_SOLVERS)[number];
  readonly innerRadius?: number;
  /** The standard error wanted in the surface potential, in kT/e. */
  readonly targetError?: number;
  readonly gamma?: number;
  readonly nonIdeal?: boolean;
  /** For "several": the ions of each species that walk. */
  readonly explicit?: number;
  readonly start?: "pb" | "uniform";
  readonly walkers?: number;
  /** For each walker in an iteration. */
  readonly moves?: number;
  readonly maxIterations?: number;
}

export type SolverSettings = Required<Omit<SolverOptions, "gamma">> & Pick<SolverOptions, "gamma">;

const MOST_EXPLICIT_IONS = 1_000_000;

export function settleSolver(options: SolverOptions, cell: Cell): SolverSettings {
  const { radius, wall, bjerrum, species } = cell;
  const kind = oneOf("solver.kind", options.kind ?? "mc-scf", ION_SOLVERS);
  // Correlations matter out to about three Bjerrum lengths from the surface: the paper's Table 1.
  const innerRadius =
    kind === "mc-scf" ? (options.innerRadius ?? Math.min(radius + 3 * bjerrum, (radius + wall) / 2)) : wall;
  if (kind === "mc-scf" && !(innerRadius > radius && innerRadius < wall)) {
    throw new InputError(
      `solver.inner_radius, ${brief(innerRadius)} nm, must lie between the polyion's radius, ${radius} nm, and the cell's, ${wall} nm. ` +
        'The two ends are the solvers "pb" and "mc".',
      "solver.inner_radius",
    );
  }
  const ions = sumOf(species.map(({ count }) => count));
  if ((kind === "mc" || kind === "mc-scf") && ions > MOST_EXPLICIT_IONS) {
    throw new InputError(
      `The cell has ${ions} ions, and the limit is ${MOST_EXPLICIT_IONS}. Use a smaller cell.`,
      "cell.radius",
    );
  }
  const point = species.findIndex(
    (ion) => ion.diameter === 0 && species.some((other) => other.diameter === 0 && other.valence * ion.valence < 0),
  );
  if (point >= 0 && kind !== "pb" && kind !== "walk") {
    throw new InputError(
      "Opposite point charges would fall into each other. Give them a diameter above 0.",
      `ions.${point}.diameter`,
    );
  }
  if (options.gamma !== undefined && positive("solver.gamma", options.gamma) > 1)
    throw new InputError("solver.gamma must be at most 1.", "solver.gamma");
  return {
    kind,
    innerRadius,
    targetError: positive("solver.target_error", options.targetError ?? 0.02),
    gamma: options.gamma,
    nonIdeal: options.nonIdeal ?? true,
    explicit: whole("solver.explicit", options.explicit ?? 3, 1, 10_000),
    start: oneOf("solver.start", options.start ?? "pb", ["pb", "uniform"]),
    walkers: whole("solver.walkers", options.walkers ?? 8, 1, 256),
    moves: whole(
      "solver.moves",
      options.moves ?? { mc: Math.max(2000, 10 * ions), "mc-scf": 3000, walk: 500, several: 500, pb: 1 }[kind],
      1,
      1e9,
    ),
    maxIterations: whole("solver.max_iterations", options.maxIterations ?? 100_000, 1),
  };
}

export function settleChain(
  chain: Pick<Chain, "molarMass"> & Partial<Chain>,
  { polyion }: CellOptions,
  cell: Cell,
): Chain {
  if (cell.height === 0) throw new InputError("Only a cylinder can be a stretch of a chain. Remove [chain].", "chain");
  const molarMass = positive("chain.molar_mass", chain.molarMass);
  const contourLength = chain.contourLength ?? (polyion.preset && (molarMass / B_DNA.basePairMass) * B_DNA.rise);
  const kuhnLength = chain.kuhnLength ?? (polyion.preset && B_DNA.kuhnLength);
  if (contourLength === undefined || kuhnLength === undefined) {
    throw new InputError("Without a preset, the chain needs contour_length and kuhn_length.", "chain");
  }
  return {
    molarMass,
    contourLength: positive("chain.contour_length", contourLength),
    kuhnLength: positive("chain.kuhn_length", kuhnLength),
    floryConstant: positive("chain.flory_constant", chain.floryConstant ?? 1.5e21),
  };
}
