import { Span } from "../kernels/span";
import { parallel } from "../kernels/team";
import { Atoms, firstAtom, roundMove, shiftCoordinate, TWO_TO_64 } from "../system/atoms";

/**
 * Levesque & Verlet (1993), eq. 1, with the difference of successive positions held as an integer momentum. The unit
 * of momentum is the impulse of one force quantum over half a step, so a kick needs no rounding and the total is
 * exact for any masses. A drift is an odd function of the momentum alone, so it can be undone.
 */
@unmanaged
export class Reversible {
  atoms: Atoms;
  /** Half a step behind the positions. */
  momentum: Span<i64>;
  /** By species: the velocity of one unit of momentum. */
  unitSpeed: Span<f64>;
  timestep: f64;
}

/** Far enough under 2^63 that no kick can wrap a momentum round before it is seen. */
const LARGEST_MOMENTUM: f64 = TWO_TO_64 / 4;

/** @inline */
function kickAndDrift(atoms: Atoms, momentum: Span<i64>, atom: i32, index: i32, reach: f64): void {
  const kicked = momentum[index] + 2 * atoms.force[index];
  momentum[index] = kicked;
  const size = f64(kicked);
  const distance = roundMove(atoms, atom, abs(size) < LARGEST_MOMENTUM ? size * reach : Infinity);
  shiftCoordinate(atoms.position, atoms.image, index, distance);
}

function advancePart(state: Reversible, part: i32, parts: i32): void {
  const atoms = state.atoms;
  const momentum = state.momentum;
  const reachX = (state.timestep * TWO_TO_64) / atoms.edgeX;
  const reachY = (state.timestep * TWO_TO_64) / atoms.edgeY;
  const reachZ = (state.timestep * TWO_TO_64) / atoms.edgeZ;
  for (let atom = firstAtom(atoms, part, parts), end = firstAtom(atoms, part + 1, parts); atom < end; atom++) {
    const speed = state.unitSpeed[atoms.species[atom]];
    kickAndDrift(atoms, momentum, atom, 3 * atom, speed * reachX);
    kickAndDrift(atoms, momentum, atom, 3 * atom + 1, speed * reachY);
    kickAndDrift(atoms, momentum, atom, 3 * atom + 2, speed * reachZ);
  }
}

export function advanceReversible(state: Reversible): void {
  parallel<Reversible>(advancePart, state);
}

function readVelocitiesPart(state: Reversible, part: i32, parts: i32): void {
  const atoms = state.atoms;
  for (let atom = firstAtom(atoms, part, parts), end = firstAtom(atoms, part + 1, parts); atom < end; atom++) {
    const speed = state.unitSpeed[atoms.species[atom]];
    for (let k = 3 * atom; k < 3 * atom + 3; k++) atoms.velocity[k] = f64(state.momentum[k] + atoms.force[k]) * speed;
  }
}

/** The central difference of the positions. */
export function velocitiesFromMomenta(state: Reversible): void {
  parallel<Reversible>(readVelocitiesPart, state);
}

/**
 * Rounds the velocities to integer momenta. If all that is left of their total is rounding, at most a unit an atom,
 * it is taken off, so a system at rest is exactly at rest. Returns false if a momentum does not fit.
 */
export function momentaFromVelocities(state: Reversible): bool {
  const atoms = state.atoms;
  const momentum = state.momentum;
  for (let axis = 0; axis < 3; axis++) {
    let total: i64 = 0;
    for (let atom = 0, k = axis; atom < atoms.count; atom++, k += 3) {
      const units = nearest(atoms.velocity[k] / state.unitSpeed[atoms.species[atom]]);
      if (!(abs(units) < LARGEST_MOMENTUM)) return false;
      total += i64(units);
      momentum[k] = i64(units) - atoms.force[k];
    }
    if (abs(total) > i64(atoms.count)) continue;
    for (let atom = 0; atom < i32(abs(total)); atom++) momentum[3 * atom + axis] -= total > 0 ? 1 : -1;
  }
  return true;
}

/** Swaps the step ahead with the step behind. */
export function reverseMomenta(state: Reversible): void {
  const momentum = state.momentum;
  for (let k = 0, end = 3 * state.atoms.count; k < end; k++) momentum[k] = -(momentum[k] + 2 * state.atoms.force[k]);
}
