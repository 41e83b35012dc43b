// The tables of docs/water.md: Tsuchida's 125 molecules at 353 K, every run from one start. About ten minutes.
import {
  meanSquaredDisplacement,
  powerSpectrum,
  processed,
  radialDistribution,
  rowlands,
  Simulation,
  System,
  spcFw,
  verlet,
} from "../dist/node/index.js";

const FEMTOSECONDS = 20_000;
const forces = spcFw({ coulomb: "switched" });
const melt = await Simulation.create(System.water({ molecules: 125, box: [15.67, 15.67, 15.67], temperature: 353 }), {
  forces,
  integrator: verlet({ timestep: 0.3 }),
});
await melt.run({ equilibrate: 40_000, steps: 0 });

const NAMES = [
  "energy_fluctuation",
  "bond_length",
  "bond_length_spread",
  "spectrum_peak",
  "spectrum_peak_corrected",
  "rdf_residual",
  "diffusion_einstein.O",
];
const INTEGRATORS = {
  verlet,
  cheap: processed,
  exact: (options) => processed({ ...options, postprocessing: "exact" }),
  rowlands,
};
let reference;
console.log(["integrator", "h", ...NAMES].join("\t"));
for (const [name, integrator] of Object.entries(INTEGRATORS)) {
  for (const timestep of [0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2.1]) {
    const observers = [
      powerSpectrum(),
      radialDistribution({ every: Math.round(12 / timestep), bins: 150, maxDistance: 7.5, reference }),
      meanSquaredDisplacement({ maxTime: 2000 }),
    ];
    const simulation = await Simulation.create(melt.snapshot(), {
      forces,
      integrator: integrator({ timestep }),
      observers,
    });
    const results = await simulation.run({ steps: Math.round(FEMTOSECONDS / timestep) });
    reference ??= simulation.curves;
    const cells = NAMES.map((key) => results[key]).map(
      (found) => found && `${found.value.toPrecision(5)} ± ${found.error?.toPrecision(1) ?? "?"}`,
    );
    console.log([name, timestep, ...cells].join("\t"));
  }
}
