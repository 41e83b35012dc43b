import { delambre, inRounds, median, printTable, spread, timed } from "./measure.js";

export function meltJob(cells, steps, precision) {
  return {
    precision,
    system: { lattice: "fcc", cells, density: 0.8442, temperature: 1.44 },
    potential: { kind: "lj", cutoff: 2.5 },
    dynamics: { timestep: 0.005, steps, skin: 0.3 },
  };
}

function lammps(cells, steps) {
  const script = `units lj
    lattice fcc 0.8442
    region box block ${cells.map((count) => `0 ${count}`).join(" ")}
    create_box 1 box
    create_atoms 1 box
    mass 1 1.0
    velocity all create 1.44 1 dist gaussian
    pair_style lj/cut 2.5
    pair_coeff 1 1 1.0 1.0
    neighbor 0.3 bin
    neigh_modify every 1 delay 0 check yes
    timestep 0.005
    fix 1 all nve
    run ${steps}\n`;
  return timed("lmp", ["-sf", "opt", "-in", "input", "-log", "none"], script, ({ stdout }) => {
    const seconds = Number(/Loop time of (\S+)/.exec(stdout)[1]);
    return { seconds, ns_per_atom_step: (1e9 * seconds) / (steps * 4 * cells[0] * cells[1] * cells[2]) };
  });
}

/** Whole steps beside LAMMPS. */
export function speed() {
  const cells = [20, 20, 20];
  const steps = 500;
  const cases = { "LAMMPS -sf opt, one core": () => lammps(cells, steps) };
  for (const threads of [1, 2]) {
    for (const precision of ["double", "mixed"]) {
      cases[`${precision}, ${threads === 1 ? "one thread" : "two threads"}`] = () =>
        delambre(meltJob(cells, steps, precision), threads);
    }
  }
  const rounds = inRounds(cases);
  const [peer] = Object.keys(cases);
  printTable(`The melt, 32,000 atoms, ${steps} steps: median (range)`, [
    ["case", "ns per atom-step", "speed ÷ LAMMPS", "with start-up"],
    ...Object.keys(cases).map((name) => [
      name,
      spread(rounds, (round) => round[name].ns_per_atom_step, 0),
      spread(rounds, (round) => round[peer].seconds / round[name].seconds),
      spread(rounds, (round) => round[peer].wall / round[name].wall),
    ]),
  ]);
}

/** Time and memory per atom at ten times the size. Resident memory is counted above that of a run with 108 atoms. */
export function scaling() {
  const rows = ["double", "mixed"].map((precision) => {
    const rounds = inRounds({
      empty: () => delambre(meltJob([3, 3, 3], 200, precision)),
      small: () => delambre(meltJob([20, 20, 20], 200, precision)),
      large: () => delambre(meltJob([40, 40, 50], 200, precision)),
    });
    const bytes = (of) => median(rounds.map(of)).toFixed(0);
    return [
      precision,
      spread(rounds, ({ small, large }) => large.ns_per_atom_step / small.ns_per_atom_step),
      bytes(({ small }) => small.memory_bytes / 32000),
      bytes(({ large }) => large.memory_bytes / 320000),
      bytes(({ large, empty }) => (large.resident - empty.resident) / 320000),
    ];
  });
  printTable("320,000 atoms against 32,000, one thread", [
    [
      "precision",
      "time per atom, ratio",
      "engine bytes per atom, 32,000",
      "320,000",
      "resident bytes per atom, 320,000",
    ],
    ...rows,
  ]);
}
