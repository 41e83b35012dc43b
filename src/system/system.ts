import { finite, InputError, nonNegative, oneOf, positive, whole } from "../errors.js";
import type { Vector } from "../kernels/atoms.js";
import { dealSpecies, type Share } from "./composition.js";
import { toCoordinates, toPositions } from "./coordinates.js";
import { type Declared, type Ignorable, without } from "./declared.js";
import { buildLattice, checkAtomCount, type LatticeName, type LatticeShape } from "./lattice.js";
import { checkNames, defineSpecies, MOST_SPECIES, type Species } from "./species.js";
import { type Structure, upright, velocitiesOf } from "./structure.js";
import { requireRealUnits, type UnitsName } from "./units.js";
import { buildWater, type WaterShape } from "./water.js";

export interface SystemOptions {
  readonly units?: UnitsName;
  /** The starting temperature, held during equilibration and by a thermostat. */
  readonly temperature?: number;
  /** The total energy per atom, in place of a temperature. */
  readonly energy?: number;
  /** Starts every atom with the same kinetic energy, in a random direction. */
  readonly equalSpeeds?: boolean;
  readonly seed?: number;
  readonly species?: Readonly<Record<string, { readonly mass?: number }>>;
}

export interface LatticeOptions extends SystemOptions, LatticeShape {
  readonly species?: Readonly<Record<string, { readonly mass?: number } & Share>>;
}

interface Contents {
  readonly declared?: Declared;
  readonly box: Vector;
  readonly species: readonly Species[];
  readonly speciesOf: Uint8Array;
  readonly coordinates: BigUint64Array;
  readonly images: Int32Array;
  readonly velocities?: Float64Array;
  readonly slide?: bigint;
}

/** How far along x the image above in y has slid. */
export const slideLength = ({ slide, box }: System): number => (Number(slide) / Number(1n << 64n)) * box[0];

function unitsOf(options: SystemOptions): UnitsName {
  return oneOf("units", options.units ?? "lj", ["lj", "real"]);
}

function checkBox(box: Vector): Vector {
  if (box.length !== 3) throw new InputError("system.box must be three edges, [x, y, z].", "system.box");
  for (const edge of box) positive("system.box", edge);
  return box;
}

function checkSpeciesCount(count: number): void {
  if (count <= MOST_SPECIES) return;
  throw new InputError(`There are ${count} species, and the limit is ${MOST_SPECIES}. Give like atoms one name.`);
}

/** Atoms in an orthorhombic periodic box. A simulation copies a system and never changes it. */
export class System {
  readonly units: UnitsName;
  readonly box: Vector;
  readonly species: readonly Species[];
  /** Each atom's index into `species`. */
  readonly speciesOf: Uint8Array;
  /** Fractions of the box, times 2^64. */
  readonly coordinates: BigUint64Array;
  /** Whole boxes to add to each coordinate. */
  readonly images: Int32Array;
  /** After shear: how far along x the image above in y has slid, in the units of `coordinates`. */
  readonly slide: bigint;
  /** If absent, a simulation draws them for `temperature` or `energy`, or starts at rest. */
  readonly velocities?: Float64Array;
  readonly temperature?: number;
  readonly energy?: number;
  readonly equalSpeeds: boolean;
  readonly seed: number;
  /** @internal */
  readonly declared: Declared;

  /** @internal */
  constructor(contents: Contents, options: SystemOptions) {
    const { temperature, energy } = options;
    if (temperature !== undefined && energy !== undefined) {
      throw new InputError("Give system.temperature or system.energy, not both.", "system.energy");
    }
    this.equalSpeeds = options.equalSpeeds ?? false;
    if (this.equalSpeeds && temperature === undefined && energy === undefined) {
      throw new InputError(
        "Equal speeds need system.temperature or system.energy to set their size.",
        "system.equal_speeds",
      );
    }
    this.units = unitsOf(options);
    this.box = checkBox(contents.box);
    this.species = contents.species;
    this.speciesOf = contents.speciesOf;
    this.coordinates = contents.coordinates;
    this.images = contents.images;
    this.slide = contents.slide ?? 0n;
    this.declared = contents.declared ?? {};
    this.velocities = contents.velocities;
    this.temperature = temperature === undefined ? undefined : nonNegative("system.temperature", temperature);
    this.energy = energy === undefined ? undefined : finite("system.energy", energy);
    this.seed = whole("seed", options.seed ?? 1, 0);
  }

  static fcc(options: LatticeOptions): System {
    return System.lattice("fcc", options);
  }

  static bcc(options: LatticeOptions): System {
    return System.lattice("bcc", options);
  }

  static sc(options: LatticeOptions): System {
    return System.lattice("sc", options);
  }

  /** A box of water in real units, as O, H, H for each molecule. It starts on a lattice and needs equilibrating. */
  static water(options: SystemOptions & WaterShape): System {
    requireRealUnits(options.units ?? "real", "A box of water");
    const { box, positions } = buildWater(options, whole("seed", options.seed ?? 1, 0));
    const names = Array.from({ length: positions.length / 3 }, (_, atom) => (atom % 3 === 0 ? "O" : "H"));
    return System.from({ names, positions }, { ...options, units: "real", box });
  }

  /** `options.box` and the masses in `options.species` take the place of the structure's own. */
  static from(
    structure: Structure,
    options: SystemOptions & { readonly box?: Vector; readonly ignore?: readonly Ignorable[] } = {},
  ): System {
    const { names, positions, velocities } = structure;
    const box = options.box ?? structure.box;
    if (!box) throw new InputError("The structure has no box. Give system.box = [x, y, z].", "system.file");
    if (names.length === 0) throw new InputError("The structure has no atoms.", "system.file");
    checkAtomCount(names.length, "system.file");
    if (positions.length !== 3 * names.length || (velocities && velocities.length !== positions.length)) {
      throw new InputError(`${names.length} atoms need ${3 * names.length} numbers for positions, and for velocities.`);
    }
    const kinds = [...new Set(names)];
    checkSpeciesCount(kinds.length);
    const given = new Map(Object.entries(options.species ?? {}));
    checkNames(given.keys(), kinds, (name) => `species.${name}`);
    const index = new Map(kinds.map((name, k) => [name, k]));
    const speciesOf = new Uint8Array(names.length);
    for (let atom = 0; atom < names.length; atom++) speciesOf[atom] = index.get(names[atom]) ?? 0;
    const boxes = (structure.slide ?? 0) / checkBox(box)[0];
    return new System(
      {
        box,
        species: kinds.map((name) =>
          defineSpecies(name, given.get(name)?.mass, unitsOf(options), structure.masses?.get(name)),
        ),
        speciesOf,
        ...toCoordinates(upright(structure, box), box),
        slide: BigInt.asIntN(64, BigInt(Math.round(finite("The slide", boxes * Number(1n << 64n))))),
        velocities: velocitiesOf(structure, unitsOf(options)),
        declared: without(structure.declared ?? {}, options.ignore ?? []),
      },
      options,
    );
  }

  private static lattice(name: LatticeName, options: LatticeOptions): System {
    const { box, coordinates } = buildLattice(name, options);
    const given = Object.entries(options.species ?? {});
    const shares: typeof given = given.length > 0 ? given : [["A", {}]];
    checkSpeciesCount(shares.length);
    return new System(
      {
        box,
        species: shares.map(([kind, { mass }]) => defineSpecies(kind, mass, unitsOf(options))),
        speciesOf: dealSpecies(shares, coordinates.length / 3),
        coordinates,
        images: new Int32Array(coordinates.length),
      },
      options,
    );
  }

  get atoms(): number {
    return this.speciesOf.length;
  }

  get volume(): number {
    return this.box[0] * this.box[1] * this.box[2];
  }

  /** Cartesian positions, interleaved: unwrapped, or else within the box. */
  positions(wrapped: boolean = false): Float64Array {
    return toPositions(this.coordinates, wrapped ? undefined : this.images, this.box);
  }

  /** The number of atoms of each species. */
  counts(): number[] {
    const counts = this.species.map(() => 0);
    for (const species of this.speciesOf) counts[species]++;
    return counts;
  }
}
