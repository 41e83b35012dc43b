// The tables of docs/reversible.md and docs/monte-carlo.md: node studies/levesque-verlet.js reversals (or dynamics, or sampling).
// Each takes a few minutes on one core.
import * as delambre from "delambre";
import { printTable } from "../bench/measure.js";

const { creutz, ray, reversible, Simulation, System, wca } = delambre;

const integrator = reversible({ timestep: 0.0046188 });
const show = ({ value, error }) => `${value.toPrecision(5)}${error ? ` ± ${error.toPrecision(1)}` : ""}`;
const AVERAGES = ["temperature", "potential_energy", "heat_capacity"];
const ENERGIES = ["energy_first", "energy_last", "total_energy", "energy_highest", "energy_lowest"];

async function run(state, options, lengths) {
  const simulation = await Simulation.create(System.fcc({ density: 0.45, ...state }), {
    forces: wca(),
    threads: 1,
    ...options,
  });
  const started = performance.now();
  const results = await simulation.run(lengths);
  return { results, curves: simulation.curves, seconds: (performance.now() - started) / 1000 };
}

/** The mean of independent values, and its standard error. */
function combine(values) {
  const value = values.reduce((sum, x) => sum + x) / values.length;
  return {
    value,
    error: Math.sqrt(values.reduce((sum, x) => sum + (x - value) ** 2, 0) / (values.length * (values.length - 1))),
  };
}

async function dynamics() {
  const runs = [];
  for (let seed = 1; seed <= 20; seed++) {
    const observers = [
      delambre.velocityAutocorrelation({ every: 10, maxTime: 3.65, tailFrom: 2.95 }),
      delambre.stressAutocorrelation({ every: 5, maxTime: 1.5 }),
    ];
    runs.push(
      await run({ atoms: 4000, energy: 3.7447, seed }, { integrator, observers }, { equilibrate: 1000, steps: 20000 }),
    );
  }
  const over = (name) => combine(runs.map(({ results }) => results[name].value));
  const names = [...AVERAGES, "tail_amplitude", "tail_amplitude_hydrodynamic", "sound_return_time"];
  printTable("20 runs of 20,000 steps", [names, names.map((name) => show(over(name)))]);
  printTable("The first of them", [ENERGIES, ENERGIES.map((name) => runs[0].results[name].value.toFixed(4))]);
  const row = (lag) => [
    runs[0].curves.vacf.rows[lag][0].toFixed(4),
    ...["vacf", "vacf_tail"].map((name) => show(combine(runs.map(({ curves }) => curves[name].rows[lag][1])))),
  ];
  printTable("Table II", [["t", "f", "f·t^(3/2)"], ...[1, 2, 4, 10, 20, 30, 40, 50, 60, 70, 79].map(row)]);
}

async function reversals() {
  const rows = [];
  for (const [atoms, energy, steps] of [
    [108, 1.6777, 200000],
    [256, 2.9316, 100000],
    [4000, 2.7854, 10000],
  ]) {
    const { results } = await run(
      { atoms, energy, equalSpeeds: atoms === 108 },
      { integrator },
      { equilibrate: 500, steps, reverse: true },
    );
    rows.push([
      atoms,
      ...AVERAGES.map((name) => show(results[name])),
      ...ENERGIES.map((name) => results[name].value.toFixed(4)),
      results.reversal_residual.value,
    ]);
  }
  printTable("Table I, reversed runs", [["N", ...AVERAGES, ...ENERGIES, "residual"], ...rows]);
}

async function sampling() {
  const rows = [];
  for (const [sampler, atoms, steps] of [
    [ray, 4000, 10000],
    [creutz, 4000, 30000],
    [ray, 256, 200000],
    [creutz, 256, 200000],
  ]) {
    const { results, seconds } = await run(
      { atoms, energy: 3.7447 },
      { integrator: sampler(), skin: 0 },
      { equilibrate: 2000, steps },
    );
    const variance = results.potential_energy.error ** 2;
    rows.push([
      sampler.name,
      atoms,
      steps,
      ...AVERAGES.map((name) => show(results[name])),
      (variance * steps * atoms).toPrecision(3),
      (variance * seconds).toPrecision(3),
    ]);
  }
  printTable("Table I, Monte Carlo", [
    ["sampler", "N", "sweeps", ...AVERAGES, "σ²(U)·moves", "σ²(U)·seconds"],
    ...rows,
  ]);
}

await { reversals, dynamics, sampling }[process.argv[2]]();
