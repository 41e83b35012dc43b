import { delambre, inRounds, printTable, spread } from "./measure.js";

const ions = [
  ["Mg", 2, 30],
  ["Na", 1, 82],
  ["Cl", -1, 100],
].map(([name, valence, count]) => ({ name, valence, count }));
const job = (solver) => ({
  method: "ions",
  polyion: { shape: "cylinder", radius: 1, charge: -42 },
  cell: { radius: 27, height: 7.1 },
  ions,
  solver: { target_error: 0.02, ...solver },
});

/** Table 1 of Vorontsov-Velyaminov and Lyubartsev to an error of 0.02, on one core. */
export function atmosphere() {
  const rounds = inRounds({
    "mc-scf": () => delambre(job({ inner_radius: 3.1 })),
    mc: () => delambre(job({ kind: "mc" })),
  });
  printTable("Table 1's system, one thread, start-up included: median (range)", [
    ["solver", "seconds", "error reached", "time ÷ mc-scf's"],
    ...["mc-scf", "mc"].map((name) => [
      name,
      spread(rounds, (round) => round[name].wall, 1),
      rounds[0][name].results.surface_potential.error.toFixed(4),
      spread(rounds, (round) => round[name].wall / round["mc-scf"].wall, 1),
    ]),
  ]);
}
