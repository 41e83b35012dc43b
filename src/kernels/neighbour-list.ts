import type { Atoms } from "./atoms.js";
import { CellGrid, longestReach } from "./cell-grid.js";
import { PairField, PairPart, type Search } from "./generated/bindings.js";

const SHIFTS = 32;

export interface ListPlan {
  readonly cutoff: number;
  readonly skin: number;
  readonly mixed: boolean;
  /** The spacing of the lattice to which positions are rounded, a power of two. */
  readonly unit: number;
  /** Called when the slots have outgrown whatever else is kept by slot. */
  reserve(slots: number): void;
}

/** Pairs within reach, and their positions on a lattice, kept up to date. */
export class NeighbourList {
  /** Times the list has been built. */
  builds = 0;
  slots = 0;
  readonly field: PairField;
  readonly parts: PairPart[];
  readonly recordBytes: number;
  private readonly searches: Search[];
  private readonly grid: CellGrid;

  constructor(
    private readonly atoms: Atoms,
    private readonly plan: ListPlan,
  ) {
    const { heap, threads } = atoms.machine;
    const field = new PairField(heap);
    this.field = field;
    this.recordBytes = plan.mixed ? 16 : 24;
    field.atoms = atoms.struct.at;
    field.mixed = Number(plan.mixed);
    field.speciesCount = atoms.masses.length;
    field.shifts = heap.allocate(SHIFTS * this.recordBytes);
    field.unit = plan.unit;
    // Unlike any slide, so that the first placing works out the ghosts' shifts.
    field.slide = Number.NaN;
    [field.periodX, field.periodY, field.periodZ] = atoms.box.map((edge) => Math.round(edge / plan.unit));
    field.cutoff = plan.cutoff;
    field.skin = Math.max(0, Math.min(plan.skin, plan.cutoff, longestReach(atoms.box) - plan.cutoff));
    this.grid = new CellGrid(atoms, field.cutoff + field.skin);
    field.grid = this.grid.struct.at;
    field.partCount = threads;
    field.parts = heap.allocate(threads * PairPart.bytes);
    this.parts = Array.from(
      { length: threads },
      (_, index) => new PairPart(heap, field.parts + index * PairPart.bytes),
    );
    this.searches = this.parts.map((part) => {
      const search = this.grid.createSearch(this.recordBytes);
      part.search = search.at;
      return search;
    });
  }

  /** Takes the memory now, so that a system too large for it is refused before the run. */
  reserve(): void {
    const { atoms, field } = this;
    this.reserveSlots();
    const reach = field.cutoff + field.skin;
    const neighbours = ((2 * Math.PI) / 3) * atoms.count * atoms.box.reduce((share, edge) => (share * reach) / edge, 1);
    for (const part of this.parts)
      this.reserveBlocks(part, 1.06 * (neighbours / 4 + 0.5) * (atoms.count / this.parts.length));
  }

  update(): void {
    if (this.builds === 0 || !this.atoms.machine.kernels.placeAtoms(this.field.at)) this.rebuild();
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

  private reserveSlots(): void {
    const { heap } = this.atoms.machine;
    const { field } = this;
    this.slots = this.grid.capacity;
    const bytes = this.slots * this.recordBytes;
    field.records = heap.replace(field.records, bytes);
    if (field.speciesCount > 1) field.recordSpecies = heap.replace(field.recordSpecies, bytes / 8);
    for (const search of this.searches) search.origin = field.records;
    this.plan.reserve(this.slots);
  }

  private reserveBlocks(part: PairPart, blocks: number): void {
    const { heap } = this.atoms.machine;
    const capacity = Math.ceil(blocks) + 256;
    // One allocation, so that it can grow in place at the top of the heap.
    part.neighbours = heap.replace(part.neighbours, 20 * capacity);
    part.centres = part.neighbours + 16 * capacity;
    part.blockCapacity = capacity;
  }
}
