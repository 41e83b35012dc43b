import { philox } from "../kernels/random";
import { Span } from "../kernels/span";
import { shiftCoordinate, TWO_TO_64 } from "../system/atoms";
import { Cells, cellOf, energyAt, enter, isFull, leave, listNearby } from "./cells";

/** How a move is judged. Equations are those of Levesque & Verlet (1993). */
export enum Rule {
  Metropolis = 0,
  /** Eq. 6. */
  Ray = 1,
  /** Eq. 9. */
  RayTemperature = 2,
  /** Eqs 10–13. */
  Creutz = 3,
}

/** Single-atom Monte Carlo moves. */
@unmanaged
export class Moves {
  cells: Cells;
  /** Creutz: the demon's momentum, and how often its energy lay in each bin. The last bin takes all beyond. */
  demonMomentum: Span<f64>;
  histogram: Span<f64>;
  bins: i32;
  rule: i32;
  stream: u32;
  demonStream: u32;
  seed: u64;
  sweep: u64;
  /** The pair energy of the box, in quanta. */
  potential: i64;
  /** What moves are paid from: kT for Metropolis, the kinetic energy for Ray, and the demon's energy for Creutz. */
  reservoir: f64;
  /** Ray: half the degrees of freedom. */
  shape: f64;
  /** The largest change in a component of the position, and of the momentum. */
  step: f64;
  momentumStep: f64;
  /** The bound on each component of the demon's momentum. */
  momentumLimit: f64;
  totalMass: f64;
  binsPerEnergy: f64;
  accepted: f64;
  /** Creutz: the demon's energy, summed after every move. */
  demonSum: f64;
}

const PER_WORD: f64 = 2.3283064365386963e-10;

/** In (−1, 1), and exactly as likely as its negative. @inline */
function symmetric(word: i32): f64 {
  return f64(word | 1) * (2 * PER_WORD);
}

function acceptsEnergy(moves: Moves, rise: f64, word: i32): bool {
  const reservoir = moves.reservoir;
  if (rise === 0) return true;
  if (moves.rule !== Rule.Metropolis && rise >= reservoir) return false;
  let logWeight = -rise / reservoir;
  if (moves.rule === Rule.Ray) logWeight = (moves.shape - 1) * Math.log1p(logWeight);
  else if (moves.rule === Rule.RayTemperature) logWeight *= moves.shape;
  if (logWeight < 0 && Math.log((f64(u32(word)) + 0.5) * PER_WORD) >= logWeight) return false;
  if (moves.rule !== Rule.Metropolis) moves.reservoir -= rise;
  return true;
}

/**
 * Tries a change of momentum with the move. The paper's one-sided test on the demon's momentum breaks detailed balance;
 * here a move is refused only if it takes that momentum out of a fixed box, which reads the same backwards. The kinetic
 * energy of the centre of mass stays on the demon's account, so the atoms have just the 3N − 3 freedoms of dynamics.
 */
function demonAccepts(moves: Moves, atom: i32, rise: f64): bool {
  const atoms = moves.cells.field.atoms;
  const mass = atoms.mass[atoms.species[atom]];
  const held = moves.demonMomentum;
  const bits = philox(moves.seed, moves.demonStream, atom, moves.sweep);
  const px = moves.momentumStep * symmetric(i32x4.extract_lane(bits, 0));
  const py = moves.momentumStep * symmetric(i32x4.extract_lane(bits, 1));
  const pz = moves.momentumStep * symmetric(i32x4.extract_lane(bits, 2));
  if (max(abs(held[0] - px), max(abs(held[1] - py), abs(held[2] - pz))) > moves.momentumLimit) return false;
  const v = changetype<Span<f64>>(atoms.velocity.at(3 * atom));
  const half = 0.5 * (px * px + py * py + pz * pz);
  const own = px * v[0] + py * v[1] + pz * v[2] + half / mass;
  const centre = (half - px * held[0] - py * held[1] - pz * held[2]) / moves.totalMass;
  const cost = rise + own - centre;
  if (cost > moves.reservoir) return false;
  moves.reservoir -= cost;
  held[0] -= px;
  held[1] -= py;
  held[2] -= pz;
  v[0] += px / mass;
  v[1] += py / mass;
  v[2] += pz / mass;
  return true;
}

/** @inline */
function displacement(moves: Moves, word: i32, edge: f64): i64 {
  return i64(symmetric(word) * (moves.step / edge) * TWO_TO_64);
}

/** False, with nothing changed, if the atom would enter a full cell. */
function tryMove(moves: Moves, atom: i32): bool {
  const cells = moves.cells;
  const atoms = cells.field.atoms;
  const bits = philox(moves.seed, moves.stream, atom, moves.sweep);
  const dx = displacement(moves, i32x4.extract_lane(bits, 0), atoms.edgeX);
  const dy = displacement(moves, i32x4.extract_lane(bits, 1), atoms.edgeY);
  const dz = displacement(moves, i32x4.extract_lane(bits, 2), atoms.edgeZ);
  const x = atoms.position[3 * atom];
  const y = atoms.position[3 * atom + 1];
  const z = atoms.position[3 * atom + 2];
  const from = cellOf(cells, x, y, z);
  const to = cellOf(cells, x + dx, y + dy, z + dz);
  if (to !== from && isFull(cells, to)) return false;
  leave(cells, atom, from);
  let count = listNearby(cells, x, y, z);
  const before = energyAt(cells, atom, x, y, z, count);
  if (to !== from) count = listNearby(cells, x + dx, y + dy, z + dz);
  const change = energyAt(cells, atom, x + dx, y + dy, z + dz, count) - before;
  const rise = f64(change) * atoms.energyQuantum;
  const accepted =
    moves.rule === Rule.Creutz
      ? demonAccepts(moves, atom, rise)
      : acceptsEnergy(moves, rise, i32x4.extract_lane(bits, 3));
  if (accepted) {
    shiftCoordinate(atoms.position, atoms.image, 3 * atom, dx);
    shiftCoordinate(atoms.position, atoms.image, 3 * atom + 1, dy);
    shiftCoordinate(atoms.position, atoms.image, 3 * atom + 2, dz);
    moves.potential += change;
    moves.accepted += 1;
  }
  enter(cells, atom, accepted ? to : from);
  return true;
}

/** Tries to move each atom in turn, from `first`. Returns the atom at which a cell needed more room, or the count. */
export function sweepAtoms(moves: Moves, first: i32): i32 {
  const count = moves.cells.field.atoms.count;
  for (let atom = first; atom < count; atom++) {
    if (!tryMove(moves, atom)) return atom;
    if (moves.rule !== Rule.Creutz) continue;
    moves.histogram[i32(min(moves.reservoir * moves.binsPerEnergy, f64(moves.bins)))] += 1;
    moves.demonSum += moves.reservoir;
  }
  moves.sweep++;
  return count;
}
