// A potential of your own, under Rowlands' fourth-order step: atoms in a quartic trap.
import { customForces, heyes, rowlands, Simulation, System } from "delambre";

const quartic = customForces(
  (positions, box) => {
    const offsets = positions.map((x, k) => x - box[k % 3] / 2);
    return { energy: offsets.reduce((sum, x) => sum + x ** 4 / 4, 0), forces: offsets.map((x) => -(x ** 3)) };
  },
  { anchored: true },
);

const simulation = await Simulation.create(System.sc({ atoms: 27, density: 1, temperature: 1 }), {
  forces: quartic,
  integrator: rowlands({ timestep: 0.1, thermostat: heyes() }),
});
const { potential_energy } = await simulation.run({ equilibrate: 1000, steps: 20_000 });
console.log(
  `U = ${potential_energy.value.toFixed(3)} ± ${potential_energy.error.toFixed(3)}; the virial theorem gives ¾kT`,
);
