import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { lennardJones, reversible, System, verlet } from "../../src/node/index.js";
import { workspace } from "../support/cli.js";
import { largestDifference } from "../support/reference.js";
import { simulate } from "../support/simulate.js";

const CASES = {
  lj: { length: 1, energy: 1, masses: [1, 2.5], temperature: 1.4, timestep: 0.005, option: "shift" },
  real: { length: 3.4, energy: 0.24, masses: [39.95, 83.798], temperature: 170, timestep: 10, option: "tail" },
};

function dataFile(system) {
  const positions = system.positions();
  const rows = (line) =>
    Array.from(system.speciesOf, (species, atom) => `${atom + 1} ${line(atom, species)}`).join("\n");
  const vector = (values, atom) => values.slice(3 * atom, 3 * atom + 3).join(" ");
  return [
    `A binary liquid\n\n${system.atoms} atoms\n2 atom types`,
    system.box.map((edge, axis) => `0 ${edge} ${"xyz"[axis]}lo ${"xyz"[axis]}hi`).join("\n"),
    "Masses",
    system.species.map(({ mass }, k) => `${k + 1} ${mass}`).join("\n"),
    "Atoms",
    rows((atom, species) => `${species + 1} ${vector(positions, atom)}`),
    "Velocities",
    `${rows((atom) => vector(system.velocities, atom))}\n`,
  ].join("\n\n");
}

/** The positions, velocities, forces and thermodynamics after `steps` steps of LAMMPS. */
function lammps(system, { length, energy, timestep, option }, steps) {
  const script = `units ${system.units}
    read_data start.data
    pair_style lj/cut ${2.5 * length}
    pair_modify mix arithmetic ${option} yes
    pair_coeff 1 1 ${energy} ${length}
    pair_coeff 2 2 ${0.6 * energy} ${0.85 * length}
    neigh_modify every 1 delay 0 check yes
    timestep ${timestep}
    fix 1 all nve
    thermo_style custom step pe press temp
    thermo_modify norm yes
    run ${steps}
    print "$(pe:%.15g) $(press:%.15g) $(temp:%.15g)" file thermo.txt
    write_dump all custom end.dump id xu yu zu vx vy vz fx fy fz modify sort id format float %.17g\n`;
  const { folder, read } = workspace({ "start.data": dataFile(system), "in.lammps": script });
  execFileSync("lmp", ["-in", "in.lammps", "-log", "none"], { cwd: folder });
  const rows = read("end.dump")
    .trim()
    .split("\n")
    .slice(9)
    .map((line) => line.split(" ").map(Number));
  const [positions, velocities, forces] = [1, 4, 7].map((column) =>
    rows.flatMap((row) => row.slice(column, column + 3)),
  );
  return { positions, velocities, forces, thermo: read("thermo.txt").trim().split(" ").map(Number) };
}

// LAMMPS's real units carry older constants, which differ from today's by up to two parts in a million.
test.each([
  ["lj", "double", reversible, 1e-8, 1e-7],
  ["lj", "double", verlet, 1e-8, 1e-7],
  ["lj", "mixed", reversible, 2e-3, 5e-3],
  ["real", "double", reversible, 1e-8, 1e-5],
])("forces and 100 steps match LAMMPS: %s units, %s, %o", async (units, precision, kind, forceBound, pathBound) => {
  const state = CASES[units];
  const { length, energy, masses, temperature, timestep, option } = state;
  const options = {
    forces: lennardJones({
      sigma: length,
      epsilon: energy,
      species: { B: { sigma: 0.85 * length, epsilon: 0.6 * energy } },
      [option]: true,
    }),
    integrator: kind({ timestep }),
  };
  const species = { A: { mass: masses[0], fraction: 0.6 }, B: { mass: masses[1] } };
  const melt = await simulate(
    System.fcc({ cells: [4, 5, 6], density: 0.9 / length ** 3, units, temperature, species }),
    options,
  );
  await melt.run({ equilibrate: 500, steps: 0 });
  const start = melt.snapshot();

  const simulation = await simulate(start, { ...options, precision, threads: 2 });
  const before = lammps(start, state, 0);
  const { potential_energy, pressure, temperature: measured } = await simulation.run({ steps: 0 });
  expect(largestDifference(simulation.forces(), before.forces)).toBeLessThan(forceBound);
  [potential_energy, pressure, measured].forEach(({ value }, k) => {
    expect(Math.abs(value / before.thermo[k] - 1)).toBeLessThan(
      units === "lj" && precision === "double" ? 1e-10 : 1e-5,
    );
  });

  await simulation.run({ steps: 100 });
  const after = lammps(start, state, 100);
  expect(largestDifference(simulation.snapshot().positions(), after.positions)).toBeLessThan(pathBound * length);
  expect(largestDifference(simulation.snapshot().velocities, after.velocities)).toBeLessThan(
    (0.05 * pathBound * length) / timestep,
  );
});
