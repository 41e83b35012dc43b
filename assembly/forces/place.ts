import { ROUNDER_64 } from "../kernels/fixed";
import { nth } from "../kernels/span";
import { parallel } from "../kernels/team";
import { firstAtom, TWO_TO_64 } from "../system/atoms";
import { firstGhost, SHIFTS, shiftInX, shiftInY, shiftInZ } from "./cell-grid";
import { PairField, PairPart, recordBytes } from "./pair-field";

/** Stores whole numbers of lattice units. Mixed precision keeps their low 32 bits. @inline */
function storeRecord<T>(record: usize, x: f64, y: f64, z: f64): void {
  if (sizeof<T>() === 8) {
    store<f64>(record, x);
    store<f64>(record, y, 8);
    store<f64>(record, z, 16);
  } else {
    store<i32>(record, i32(reinterpret<i64>(x + ROUNDER_64)));
    store<i32>(record, i32(reinterpret<i64>(y + ROUNDER_64)), 4);
    store<i64>(record, reinterpret<i64>(z + ROUNDER_64) & 0xffffffff, 8);
  }
}

/** A coordinate as a whole number of lattice units. @inline */
export function siteOf(coordinate: u64, period: f64): f64 {
  return nearest(f64(i64(coordinate >> 11)) * (period * (2048 / TWO_TO_64)));
}

/** The shear strain since the list was built. @inline */
function strain(field: PairField): f64 {
  return (field.slide - field.grid.slide / field.unit) / field.periodY;
}

function placeGhosts<T>(field: PairField, from: i32, to: i32): void {
  const grid = field.grid;
  const records = field.records;
  const slotOf = grid.slotOf;
  const count = field.atoms.count;
  for (let ghost = firstGhost(grid, from), end = firstGhost(grid, to); ghost < end; ghost++) {
    const source = records + usize(slotOf[grid.ghostAtom[ghost]] * recordBytes<T>());
    const target = records + usize(slotOf[count + ghost] * recordBytes<T>());
    const shift = field.shifts + usize(i32(grid.ghostShift[ghost]) * recordBytes<T>());
    if (sizeof<T>() === 8) {
      store<f64>(target, load<f64>(source) + load<f64>(shift));
      store<f64>(target, load<f64>(source, 8) + load<f64>(shift, 8), 8);
      store<f64>(target, load<f64>(source, 16) + load<f64>(shift, 16), 16);
    } else {
      v128.store(target, i32x4.add(v128.load(source), v128.load(shift)));
    }
  }
}

/** Puts each atom's record at the image nearest to where the flow alone would have carried it from its home. */
function placePart<T>(field: PairField, part: i32, parts: i32): void {
  const atoms = field.atoms;
  const position = atoms.position;
  const home = field.grid.home;
  const slotOf = field.grid.slotOf;
  const records = field.records;
  const perLength = 1 / field.unit;
  const periodX = field.periodX;
  const periodY = field.periodY;
  const periodZ = field.periodZ;
  const quarter = min(field.periodX, min(field.periodY, field.periodZ)) / 4;
  const sheared = strain(field);
  const from = firstAtom(atoms, part, parts);
  const to = firstAtom(atoms, part + 1, parts);
  let strayed: f64 = 0;
  for (let atom = from, k = 3 * from; atom < to; atom++, k += 3) {
    let x = siteOf(position[k], periodX);
    let y = siteOf(position[k + 1], periodY);
    let z = siteOf(position[k + 2], periodZ);
    const homeY = f64(home[k + 1]) * perLength;
    const homeX = f64(home[k]) * perLength + sheared * (homeY - 0.5 * field.periodY);
    const homeZ = f64(home[k + 2]) * perLength;
    let squared = (x - homeX) * (x - homeX) + (y - homeY) * (y - homeY) + (z - homeZ) * (z - homeZ);
    if (squared > quarter * quarter) {
      const over = nearest((homeY - y) / field.periodY);
      y += over * field.periodY;
      x += over * field.slide;
      x += nearest((homeX - x) / field.periodX) * field.periodX;
      z += nearest((homeZ - z) / field.periodZ) * field.periodZ;
      squared = (x - homeX) * (x - homeX) + (y - homeY) * (y - homeY) + (z - homeZ) * (z - homeZ);
    }
    if (squared > strayed) strayed = squared;
    storeRecord<T>(records + usize(slotOf[atom] * recordBytes<T>()), x, y, z);
  }
  nth<PairPart>(field.parts, part).strayed = strayed;
  placeGhosts<T>(field, from, to);
}

function place<T>(field: PairField): void {
  for (let code = 0; code < SHIFTS; code++) {
    const x = shiftInX(code) * field.periodX + shiftInY(code) * field.slide;
    const record = field.shifts + usize(code * recordBytes<T>());
    storeRecord<T>(record, x, shiftInY(code) * field.periodY, shiftInZ(code) * field.periodZ);
  }
  // The blank is beyond every cutoff: far along x, or, where coordinates wrap, along a fourth axis.
  if (sizeof<T>() === 8) store<f64>(field.records, -4 * field.periodX);
  else store<i32>(field.records, 1 << 30, 12);
  parallel<PairField>((shared: PairField, part: i32, parts: i32): void => placePart<T>(shared, part, parts), field);
}

/**
 * Copies the positions to the records, and returns whether the list still holds every pair within the cutoff. Shear by
 * a strain γ shortens no separation by more than a fraction γ/2, and two atoms can close by twice the largest stray.
 */
export function placeAtoms(field: PairField): bool {
  const slide = nearest((f64(field.atoms.slide) / TWO_TO_64) * field.periodX);
  field.slide = slide + nearest((field.grid.slide / field.unit - slide) / field.periodX) * field.periodX;
  if (field.mixed) place<f32>(field);
  else place<f64>(field);
  let strayed: f64 = 0;
  for (let part = 0; part < field.partCount; part++) strayed = max(strayed, nth<PairPart>(field.parts, part).strayed);
  return 2 * sqrt(strayed) * field.unit + 0.5 * abs(strain(field)) * (field.cutoff + field.skin) <= field.skin;
}
