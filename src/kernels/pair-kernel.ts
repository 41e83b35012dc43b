import { brief, Overflow } from "../errors.js";
import type { Atoms } from "./atoms.js";
import { CellGrid, longestReach } from "./cell-grid.js";
import { PairField, PairPart, type Search } from "./generated/bindings.js";
import { type PairCoefficients, type Precision, pairScales } from "./pair-scales.js";

/** How much an evaluation finds. Each level includes those before it. */
export const Detail = { nothing: -1, forces: 0, totals: 1, perAtom: 2 } as const;
export type Detail = (typeof Detail)[keyof typeof Detail];

const BATCH_PAIRS = 256;
const TENSOR_BYTES = 48;
const TOTALS = 7;
const SHIFTS = 32;

/** Pair forces on a neighbour list that looks after itself. */
export class PairKernel {
  /** Times the list has been built. */
  builds = 0;
  readonly field: PairField;
  private readonly parts: PairPart[] = [];
  private readonly searches: Search[] = [];
  private readonly grid: CellGrid;
  private readonly totals: Float64Array;
  private readonly energyQuantum: number;
  private readonly recordBytes: number;
  private slots = 0;

  /** @param table One entry for each ordered pair of species. */
  constructor(
    private readonly atoms: Atoms,
    table: readonly PairCoefficients[],
    precision: Precision,
    skin: number,
  ) {
    const { heap, threads } = atoms.machine;
    const scales = pairScales(table, atoms.box, precision);
    const field = new PairField(heap);
    this.field = field;
    this.energyQuantum = scales.energyQuantum;
    this.recordBytes = precision === "mixed" ? 16 : 24;
    this.totals = heap.array(Float64Array, TOTALS);
    atoms.struct.forceQuantum = scales.forceQuantum;
    atoms.struct.energyQuantum = scales.energyQuantum;
    field.atoms = atoms.struct.at;
    field.mixed = Number(precision === "mixed");
    field.speciesCount = atoms.masses.length;
    field.coefficients = heap.store(precision === "mixed" ? Float32Array : Float64Array, scales.coefficients);
    field.shifts = heap.allocate(SHIFTS * this.recordBytes);
    field.totals = this.totals.byteOffset;
    field.unit = scales.unit;
    [field.periodX, field.periodY, field.periodZ] = scales.periods;
    field.strengthLimit = scales.strengthLimit;
    field.virialScale = scales.virialScale;
    field.cutoff = table.reduce((most, pair) => Math.max(most, pair.cutoff), 0);
    field.skin = Math.max(0, Math.min(skin, field.cutoff, longestReach(atoms.box) - field.cutoff));
    this.grid = new CellGrid(atoms, field.cutoff + field.skin);
    field.grid = this.grid.struct.at;
    field.partCount = threads;
    field.parts = heap.allocate(threads * PairPart.bytes);
    for (let index = 0; index < threads; index++)
      this.addPart(new PairPart(heap, field.parts + index * PairPart.bytes));
    this.reserveSlots();
    const reach = field.cutoff + field.skin;
    const neighbours = ((2 * Math.PI) / 3) * atoms.count * atoms.box.reduce((share, edge) => (share * reach) / edge, 1);
    for (const part of this.parts) this.reserveBlocks(part, 1.06 * (neighbours / 4 + 0.5) * (atoms.count / threads));
  }

  /** The spacing of the lattice to which positions are rounded. */
  get resolution(): number {
    return this.field.unit;
  }

  /** As of the last evaluation with `Detail.totals`. */
  get energy(): number {
    return this.totals[6] * this.energyQuantum;
  }

  /** Σ r⊗f over pairs: xx, yy, zz, xy, xz, yz. */
  get virial(): number[] {
    return [0, 1, 5, 4, 2, 3].map((term) => this.totals[term] * this.energyQuantum);
  }

  evaluate(detail: Detail): void {
    if (detail === Detail.nothing) return;
    const { kernels } = this.atoms.machine;
    if (detail === Detail.perAtom && this.atoms.struct.tensors === 0) this.reserveTensors();
    if (this.builds === 0 || !kernels.placeAtoms(this.field.at)) this.rebuild();
    if (!kernels.evaluatePairs(this.field.at, detail)) throw this.describeOverflow();
  }

  rebuild(): void {
    const { kernels } = this.atoms.machine;
    this.grid.sort();
    if (this.grid.capacity > this.slots) this.reserveSlots();
    for (;;) {
      kernels.listNeighbours(this.field.at);
      const full = this.parts.filter((part) => part.blocks < 0);
      if (full.length === 0) break;
      for (const part of full) this.reserveBlocks(part, 1.25 * part.blockCapacity);
    }
    kernels.placeAtoms(this.field.at);
    this.builds++;
  }

  private addPart(part: PairPart): void {
    const { heap } = this.atoms.machine;
    const search = this.grid.createSearch(this.recordBytes);
    part.search = search.at;
    part.totals = heap.allocate(16 * TOTALS);
    part.separations = heap.allocate(16 * BATCH_PAIRS);
    for (const name of ["heights", "squares", "strengths", "energies"] as const)
      part[name] = heap.allocate(8 * BATCH_PAIRS);
    this.parts.push(part);
    this.searches.push(search);
  }

  private reserveSlots(): void {
    const { heap } = this.atoms.machine;
    const { field } = this;
    this.slots = this.grid.capacity;
    const bytes = this.slots * this.recordBytes;
    field.records = heap.replace(field.records, bytes);
    if (field.speciesCount > 1) field.recordSpecies = heap.replace(field.recordSpecies, bytes / 8);
    for (const search of this.searches) search.origin = field.records;
    for (const part of this.parts) part.forces = heap.replace(part.forces, bytes);
    if (this.atoms.struct.tensors !== 0) this.reserveTensors();
  }

  private reserveTensors(): void {
    const { heap } = this.atoms.machine;
    this.atoms.struct.tensors ||= heap.allocate(this.atoms.count * TENSOR_BYTES);
    for (const part of this.parts) part.tensors = heap.replace(part.tensors, this.slots * TENSOR_BYTES);
  }

  private reserveBlocks(part: PairPart, blocks: number): void {
    const { heap } = this.atoms.machine;
    const capacity = Math.ceil(blocks) + 256;
    // One allocation, so that it can grow in place at the top of the heap.
    part.neighbours = heap.replace(part.neighbours, 20 * capacity);
    part.centres = part.neighbours + 16 * capacity;
    part.blockCapacity = capacity;
  }

  private describeOverflow(): Overflow {
    const { position, box } = this.atoms;
    const a = Number(this.field.overflow >> 32n);
    const b = Number(BigInt.asUintN(32, this.field.overflow));
    if (a >= this.atoms.count) return new Overflow(`the force on atom ${b + 1} is too large to hold`);
    const apart = box.map((edge, axis) => {
      return (Number(BigInt.asIntN(64, position[3 * a + axis] - position[3 * b + axis])) / 2 ** 64) * edge;
    });
    const distance = Math.hypot(...apart);
    // A pair across a sliding boundary is nearer than the plain minimum image says.
    const measured = distance < this.field.cutoff ? `, ${brief(distance)} apart` : "";
    return new Overflow(`atoms ${a + 1} and ${b + 1} overlap${measured}, and their force is too large to hold`);
  }
}
