// The tables of docs/transport.md: node studies/transport.js A (or B). Each state takes a few minutes on one core.
import * as delambre from "delambre";
import { printTable } from "../bench/measure.js";
import { interceptOf } from "../dist/analysis/fit.js";

const { colour, csvr, gaussian, heat, leapfrog, lennardJones, RunError, rescaling, Simulation, shear, System } =
  delambre;

const STATES = {
  A: { density: 0.6, temperature: 1.52, timestep: 0.015, rates: [0.1, 0.2, 0.4], currents: [0.1, 0.2, 0.3] },
  B: { density: 0.8442, temperature: 0.722, timestep: 0.02, rates: [0.05, 0.1, 0.2], currents: [0.01, 0.02, 0.04] },
};
const { density, temperature, timestep, rates, currents } = STATES[process.argv[2]];
const forces = lennardJones({ cutoff: 2.5, tail: true });
const show = ({ value, error }) => `${value.toPrecision(4)} ± ${error.toPrecision(2)}`;

async function run(system, integrator, steps, observers) {
  const simulation = await Simulation.create(system, { forces, integrator, observers });
  return { simulation, results: await simulation.run({ equilibrate: 5000, steps }) };
}

// Melted hot first, since 108 atoms can stay crystalline at state B.
const hot = await run(
  System.fcc({ atoms: 108, density, temperature: 2 }),
  leapfrog({ timestep: 0.005, thermostat: gaussian() }),
  0,
);
const liquid = {
  names: Array(108).fill("A"),
  positions: hot.simulation.snapshot().positions(),
  box: hot.simulation.snapshot().box,
};
const system = (seed) => System.from(liquid, { temperature, seed });
const isokinetic = (drive) => leapfrog({ timestep, thermostat: gaussian(), drive });

const still = await run(system(1), isokinetic(), 400_000, [
  delambre.velocityAutocorrelation(),
  delambre.meanSquaredDisplacement(),
  delambre.stressAutocorrelation(),
  delambre.heatAutocorrelation(),
]);
console.log(still.simulation.warnings.join("\n"));
const rows = [["coefficient", "strength: response", "NEMD at zero", "Green–Kubo", "Einstein"]];
for (const [name, strengths, drive] of [
  ["viscosity", rates, (rate) => shear({ rate })],
  ["thermal_conductivity", [0.1, 0.2, 0.3], (field) => heat({ field })],
  ["diffusion", currents, (current) => colour({ current })],
]) {
  const points = [];
  for (const [k, strength] of strengths.entries())
    points.push((await run(system(k + 2), isokinetic(drive(strength)), 150_000)).results[name]);
  const listed = points.map((point, k) => `${strengths[k]}: ${show(point)}`).join("; ");
  rows.push([
    name,
    listed,
    ...[interceptOf(strengths, points), still.results[`${name}_green_kubo`], still.results[`${name}_einstein`]].map(
      show,
    ),
  ]);
}
printTable(`Step ${timestep}`, rows);

/** The largest multiple of 0.0025 up to which 20,000 steps neither blow up nor let T^w stray by 5%. */
async function largestStep(thermostat) {
  for (let next = 0.0175; ; next += 0.0025) {
    try {
      const { results } = await run(system(1), leapfrog({ timestep: next, thermostat }), 15_000);
      if (Math.abs(results.temperature_w.value / temperature - 1) < 0.05) continue;
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
    }
    return next === 0.0175 ? "under 0.0175" : (next - 0.0025).toFixed(4);
  }
}

const thermostats = {
  implicit: gaussian(),
  explicit: gaussian({ scheme: "explicit" }),
  r: rescaling({ scheme: "r" }),
  "r*": rescaling(),
  csvr: csvr(),
};
const limits = [];
for (const [name, thermostat] of Object.entries(thermostats)) limits.push([name, await largestStep(thermostat)]);
printTable("Largest stable step", [["thermostat", "step"], ...limits]);
