import { lennardJones, reversible, Simulation, System } from "delambre";

const system = System.fcc({ atoms: 500, density: 0.8442, temperature: 1.44, seed: 1 });
const simulation = await Simulation.create(system, {
  forces: lennardJones({ cutoff: 2.5, tail: true }),
  integrator: reversible({ timestep: 0.005 }),
});
const { pressure } = await simulation.run({ equilibrate: 1000, steps: 5000 });
console.log(`P = ${pressure.value.toFixed(3)} ± ${pressure.error.toFixed(3)} ${pressure.unit}`);
