import { Span } from "../kernels/span";
import { Atoms } from "../system/atoms";

/** Counts the atoms by √m·|v|. The last of the bins also takes all beyond it. */
export function countSpeeds(atoms: Atoms, binsPerSpeed: f64, bins: i32, counts: Span<i32>): void {
  memory.fill(counts.at(0), 0, usize(bins) * sizeof<i32>());
  const v = atoms.velocity;
  for (let atom = 0, k = 0; atom < atoms.count; atom++, k += 3) {
    const speed = sqrt(atoms.mass[atoms.species[atom]] * (v[k] * v[k] + v[k + 1] * v[k + 1] + v[k + 2] * v[k + 2]));
    counts[i32(min(speed * binsPerSpeed, f64(bins - 1)))]++;
  }
}
