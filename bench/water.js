import { processed, Simulation, System, spcFw, verlet } from "../dist/node/index.js";
import { waterData, waterScript } from "../test/support/lammps-water.js";
import { printTable, spread, timed, timeInRounds } from "./measure.js";

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const create = (system, forces, integrator = verlet({ timestep: 0.5 })) =>
  Simulation.create(system, { forces, integrator, threads: 1 });

async function liquid(molecules) {
  const simulation = await create(
    System.water({ molecules, temperature: 300 }),
    spcFw({ coulomb: "switched" }),
    verlet({ timestep: 1 }),
  );
  await simulation.run({ equilibrate: 300, steps: 0 });
  return simulation.snapshot();
}

function lammps(system, accuracy, steps) {
  const script = `${waterScript("start.data", 9, `pppm ${accuracy}`)}
    neighbor 1.0 bin
    neigh_modify every 1 delay 0 check yes
    timestep 0.5
    fix 1 all nve
    run ${steps}\n`;
  const files = { input: script, "start.data": waterData(system) };
  return timed("lmp", ["-sf", "opt", "-in", "input", "-log", "none"], files, ({ stdout }) => ({
    seconds: Number(/Loop time of (\S+)/.exec(stdout)[1]),
  })).seconds;
}

/** PME beside LAMMPS's PPPM, and its growth with the size. */
export async function water() {
  const steps = 50;
  const start = await liquid(4096);
  const rows = [];
  for (const accuracy of [1e-4, 1e-5]) {
    const simulation = await create(start, spcFw({ cutoff: 9, accuracy }));
    await simulation.run({ steps: 10 });
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      const [{ ours }] = await timeInRounds({ ours: () => simulation.run({ steps }) }, 1);
      rounds.push({ ours, peer: lammps(start, accuracy, steps) });
    }
    rows.push([
      accuracy,
      ...["ours", "peer"].map((who) => spread(rounds, (round) => (1000 * round[who]) / steps, 1)),
      spread(rounds, ({ ours, peer }) => peer / ours),
    ]);
  }
  printTable("4096 molecules, cutoff 9 Å, one core", [
    ["accuracy", "ms a step", "LAMMPS PPPM", "speed ÷ LAMMPS"],
    ...rows,
  ]);

  const calls = {};
  for (const molecules of [512, 4096, 32768]) {
    const simulation = await create(
      molecules === 4096 ? start : System.water({ molecules, temperature: 300 }),
      spcFw({ cutoff: 9 }),
    );
    calls[molecules] = () => simulation.run({ steps: (10 * 32768) / molecules });
  }
  const sizes = await timeInRounds(calls, ROUNDS);
  printTable("Time per molecule and step, over that at 4096", [
    ["molecules", "ratio"],
    ...Object.keys(calls).map((name) => [name, spread(sizes, (round) => round[name] / round[4096])]),
  ]);
}

/** The cost of cheap processing, with the default sampling. */
export async function processing() {
  const start = await liquid(125);
  const calls = {};
  for (const [name, integrator] of Object.entries({ verlet, processed })) {
    const simulation = await create(start, spcFw({ coulomb: "switched" }), integrator({ timestep: 1.2 }));
    await simulation.run({ steps: 1000 });
    calls[name] = () => simulation.run({ steps: 1000 });
  }
  const rounds = await timeInRounds(calls, 3 * ROUNDS);
  printTable("125 molecules, switched", [
    ["processed ÷ Verlet, per step"],
    [spread(rounds, (round) => round.processed / round.verlet)],
  ]);
}
