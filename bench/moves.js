import { ray, Simulation, System, wca } from "delambre";
import { printTable, spread, timeInRounds } from "./measure.js";

const MOVES = 2_000_000;

/** Monte Carlo moves a second at two sizes, in the WCA fluid of Levesque and Verlet, with the default sampling. */
export async function moves() {
  const calls = {};
  for (const atoms of [4000, 40000]) {
    const system = System.fcc({ atoms, vacancies: true, density: 0.45, energy: 3.7447 });
    const simulation = await Simulation.create(system, { forces: wca(), integrator: ray(), threads: 1, skin: 0 });
    await simulation.run({ equilibrate: 200, steps: 0 });
    calls[atoms] = () => simulation.run({ steps: MOVES / atoms });
  }
  const rounds = await timeInRounds(calls, Number(process.env.ROUNDS ?? 5));
  printTable("Ray's sampler, one thread: median (range)", [
    ["million moves a second, 4000 atoms", "40,000 atoms", "ratio"],
    [
      ...[4000, 40000].map((atoms) => spread(rounds, (round) => MOVES / round[atoms] / 1e6)),
      spread(rounds, (round) => round[40000] / round[4000]),
    ],
  ]);
}
