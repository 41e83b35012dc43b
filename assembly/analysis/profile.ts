import { Span } from "../kernels/span";
import { Atoms, interval, TWO_TO_64 } from "../system/atoms";

/** For each of `bins` slabs across y: Σ m and Σ m vx, in the laboratory's frame. */
export function sumProfile(atoms: Atoms, shearRate: f64, bins: i32, sums: Span<f64>): void {
  memory.fill(sums.at(0), 0, usize(2 * bins) * sizeof<f64>());
  const flowPerUnit = (shearRate * atoms.edgeY) / TWO_TO_64;
  for (let atom = 0; atom < atoms.count; atom++) {
    const y = atoms.position[3 * atom + 1];
    const bin = interval(y, bins);
    const mass = atoms.mass[atoms.species[atom]];
    sums[2 * bin] += mass;
    sums[2 * bin + 1] += mass * (atoms.velocity[3 * atom] + flowPerUnit * f64(i64(y) ^ i64.MIN_VALUE));
  }
}
