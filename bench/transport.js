import { delambre, inRounds, printTable, spread } from "./measure.js";

function liquid(timestep, tables) {
  return {
    system: { lattice: "fcc", atoms: 32000, density: 0.8442, temperature: 1.44 },
    potential: { kind: "lj", cutoff: 2.5 },
    dynamics: { timestep, steps: 400, equilibrate: 100 },
    ...tables,
  };
}

const thermostat = { kind: "implicit" };
const EQUILIBRIUM = { rdf: {}, vacf: {}, msd: {}, pressure_tensor: {}, viscosity: {}, conductivity: {} };
const SHEARED = { rdf: {}, vacf: {}, msd: {}, pressure_tensor: {}, velocity_profile: {} };

/** What thermostats, drives and observers add to a plain constant-energy step. */
export function transport() {
  for (const timestep of [0.005, 0.015]) {
    const drive = { kind: "shear", rate: 0.5 };
    const jobs = {
      plain: {},
      thermostat: { thermostat },
      "thermostat and shear": { thermostat, drive },
      "thermostat and heat field": { thermostat, drive: { kind: "heat", field: 0.05 } },
      "thermostat and all six observers": { thermostat, observe: EQUILIBRIUM },
      "shear and its five observers": { thermostat, drive, observe: SHEARED },
    };
    const bases = {
      "thermostat and all six observers": "thermostat",
      "shear and its five observers": "thermostat and shear",
    };
    const rounds = inRounds(
      Object.fromEntries(
        Object.entries(jobs).map(([name, tables]) => [name, () => delambre(liquid(timestep, tables))]),
      ),
    );
    printTable(`32,000 atoms, double precision, one thread, step ${timestep}: median (range)`, [
      ["case", "against", "time, ratio"],
      ...Object.keys(jobs)
        .slice(1)
        .map((name) => {
          const base = bases[name] ?? "plain";
          return [name, base, spread(rounds, (round) => round[name].seconds / round[base].seconds)];
        }),
    ]);
  }
}
