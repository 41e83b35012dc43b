import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dft, readPseudopotentials, System, verlet } from "../../src/node/index.js";
import { ROOT, workspace } from "../support/cli.js";
import { espressoFiles } from "../support/espresso.js";
import { largestDifference } from "../support/reference.js";
import { simulate } from "../support/simulate.js";

const RYDBERG = 313.754737;
const SERIAL = { ...process.env, OMP_NUM_THREADS: "1", OMPI_MCA_btl: "self", OMPI_MCA_ess_singleton_isolated: "1" };
const example = (name) => readFileSync(join(ROOT, "examples", name), "utf8");

test.each([
  ["pbe", ["O", "H", "H"], [3, 3, 3, 3.79, 3.6, 3, 2.25, 3.56, 3.1]],
  ["lda", ["O", "H", "H"], [3, 3, 3, 3.79, 3.6, 3, 2.25, 3.56, 3.1]],
  ["pbe", ["Ge", "H", "H", "O"], [2, 2, 2, 3.3, 2.9, 2.1, 0.7, 2.8, 2.3, 2.1, 0.4, 1.8]],
])("%s on %j, with CP2K's file of pseudopotentials, is Quantum ESPRESSO's", async (functional, names, positions) => {
  const pseudopotentials = readPseudopotentials(readFileSync("/usr/share/cp2k/GTH_POTENTIALS", "utf8"));
  const system = System.from(
    { names, positions, box: [6, 5.2, 4.8] },
    { units: "real", species: names[0] === "Ge" ? { Ge: { mass: 72.63 } } : {} },
  );
  const options = { functional, cutoffRy: 40, toleranceRy: 1e-11 };
  const { folder } = workspace(espressoFiles(system, pseudopotentials, options));
  const output = execFileSync("pw.x", ["-in", "input"], { cwd: folder, encoding: "utf8", env: SERIAL });
  const theirs = [...output.matchAll(/force =(.*)/g)]
    .slice(0, names.length)
    .flatMap((match) => match[1].trim().split(/\s+/).map(Number));
  const simulation = await simulate(system, {
    forces: dft({ ...options, pseudopotentials: names[0] === "Ge" ? pseudopotentials : undefined }),
    integrator: verlet({ timestep: 1 }),
    threads: 2,
  });
  const { potential_energy } = await simulation.run({ steps: 0 });
  expect(
    Math.abs((potential_energy.value * names.length) / RYDBERG - Number(/! +total energy += +(\S+)/.exec(output)[1])),
  ).toBeLessThan(2e-4);
  expect(
    largestDifference(
      simulation.forces().map((force) => (force * 0.5291772109) / RYDBERG),
      theirs,
    ),
  ).toBeLessThan(5e-4);
});

test("CP2K, on the example's input, drives a processed run that keeps its energy", () => {
  const job = example("cp2k.toml")
    .replaceAll("dimer.xyz", "one.xyz")
    .replace("7 5 5", "5 5 5")
    .replace("steps = 100", "steps = 5")
    .replace("timestep = 1.2", "timestep = 0.6");
  const files = {
    "job.toml": job,
    "water.inp": example("water.inp").replace("CUTOFF 400", "CUTOFF 280"),
    "one.xyz": '3\nLattice="5 0 0 0 5 0 0 0 5"\nO 2 2 2\nH 2.82 2.62 2\nH 1.25 2.56 2.1\n',
  };
  const { delambre, summary, read } = workspace(files, SERIAL);
  const { status, stderr } = delambre("run", "job.toml");
  expect(status, stderr).toBe(0);
  const { potential_energy, energy_fluctuation } = summary("job.out").results;
  // A water molecule has −17.2 hartree with these pseudopotentials.
  expect((3 * potential_energy.value) / (2 * RYDBERG)).toBeCloseTo(-17.2, 1);
  const energies = read("job.out/thermo.csv")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => 3 * line.split(",")[3]);
  expect(energy_fluctuation.value).toBeLessThan((Math.max(...energies) - Math.min(...energies)) / 30);
});

test("ASE's client, on a named socket, gives the run and the pressure of our own Lennard-Jones potential", () => {
  const client = `import sys, ase, ase.units
from ase.calculators.lj import LennardJones
from ase.calculators.socketio import SocketClient
atoms = ase.Atoms("Ar36", pbc=True)
atoms.calc = LennardJones(sigma=3.4, epsilon=0.24 * ase.units.kcal / ase.units.mol, rc=5.2)
SocketClient(unixsocket=sys.argv[1]).run(atoms, use_stress=True)`;
  const job = (potential) =>
    JSON.stringify({
      units: "real",
      system: { lattice: "fcc", cells: [2, 2, 3], atoms: 36, vacancies: true, box: [10.6, 10.8, 16], temperature: 100 },
      species: { Ar: {} },
      potential,
      dynamics: { integrator: "processed", timestep: 10, steps: 20 },
    });
  const { delambre, summary } = workspace({
    "ase.json": job({ kind: "ipi", command: ["/usr/bin/python3", "-c", client, "{socket}"] }),
    "own.json": job({ kind: "lj", sigma: 3.4, epsilon: 0.24, cutoff: 5.2, shift: true }),
  });
  for (const name of ["ase.json", "own.json"]) expect(delambre("run", name)).toMatchObject({ status: 0 });
  for (const name of ["potential_energy", "temperature", "pressure"])
    expect(summary("ase.out").results[name].value / summary("own.out").results[name].value, name).toBeCloseTo(1, 3);
});
