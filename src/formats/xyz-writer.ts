import { slideLength } from "../system/system.js";
import { atomLines, type FrameOptions, type TrajectoryFrame, wordFor } from "./frames.js";

/** Extended XYZ. ASE takes only chemical symbols for species, so other names get the symbol X and a column of their own. */
export function* writeXyz({ system, step, time }: TrajectoryFrame, options: FrameOptions): Generator<string> {
  const { box, species, speciesOf } = system;
  const named = species.some(({ name, element }) => name !== element);
  const slide = slideLength(system);
  const properties = [
    "species:S:1",
    "pos:R:3",
    options.velocities && "velo:R:3",
    options.whole && "masses:R:1",
    named && "species_name:S:1",
  ];
  const ends = species.map(({ name, mass }) => (options.whole ? ` ${mass}` : "") + (named ? ` ${wordFor(name)}` : ""));
  yield `${system.atoms}\nLattice="${box[0]} 0 0 ${slide} ${box[1]} 0 0 0 ${box[2]}" Properties=${properties.filter(Boolean).join(":")} ` +
    `pbc="T T T" ${slide === 0 ? "" : "sheared=T "}units=${system.units} step=${step} time=${time}\n`;
  yield* atomLines(
    system,
    options,
    (atom) => species[speciesOf[atom]].element ?? "X",
    (atom) => ends[speciesOf[atom]],
  );
}
