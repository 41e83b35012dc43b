import { InputError } from "../errors.js";
import type { Structure } from "../system/structure.js";
import { readDump } from "./dump.js";
import { readGro } from "./gro.js";
import { readLammpsData } from "./lammps-data.js";
import { readPdb } from "./pdb.js";
import { decodeText, LARGEST_FILE } from "./text.js";
import { readXyz } from "./xyz.js";

type Reader = (text: string, file: string) => Structure;

const BY_NAME: readonly [RegExp, Reader][] = [
  [/\.gro(\.gz)?$/i, readGro],
  [/\.(pdb|ent)(\.gz)?$/i, readPdb],
  [/(^|[\\/])data\.[^\\/]*$|\.(data|lmp)(\.gz)?$/i, readLammpsData],
];

async function gunzip(bytes: Uint8Array, file: string): Promise<Uint8Array> {
  const reader = new Blob([bytes as Uint8Array<ArrayBuffer>])
    .stream()
    .pipeThrough(new DecompressionStream("gzip"))
    .getReader();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  for (let length = 0; length <= LARGEST_FILE; ) {
    const { value } = await reader.read().catch(() => {
      throw new InputError(`${file} is a damaged or truncated gzip file. Compress it again.`);
    });
    if (!value) return new Uint8Array(await new Blob(pieces).arrayBuffer());
    pieces.push(value);
    length += value.length;
  }
  await reader.cancel();
  throw new InputError(`${file} unpacks to over the limit of ${LARGEST_FILE / 1e6} MB. Keep only its last frame.`);
}

/** The contents decide. The name only settles which reader is to complain. */
function readerFor(text: string, file: string): Reader {
  const head = text
    .slice(0, 200_000)
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
  const has = (pattern: RegExp): boolean => head.some((line) => pattern.test(line));
  const isCount = (line: string = ""): boolean => /^[\d.eEdD+]+$/.test(line);
  const isGroAtom = (line: string = ""): boolean => /^\d+[A-Za-z]\S*\s+\S+\s*\d+\s*-?\d+\.\d+/.test(line.slice(0, 100));
  if (head[0]?.startsWith("ITEM:")) return readDump;
  if (has(/^\S+\s+\S+\s+xlo\s+xhi\b|^\S+\s+atom\s+types\b/)) return readLammpsData;
  if ((isCount(head[1]) && isGroAtom(head[2])) || (isCount(head[0]) && isGroAtom(head[1]))) return readGro;
  if (!isCount(head[0]) && has(/^(CRYST1|ATOM\s|HETATM)/)) return readPdb;
  if (isCount(head[0]) && !/\.gro(\.gz)?$/i.test(file)) return readXyz;
  return BY_NAME.find(([pattern]) => pattern.test(file))?.[1] ?? (isCount(head[1]) ? readGro : readXyz);
}

/**
 * Reads XYZ, extended XYZ, LAMMPS data or dump, GROMACS .gro or PDB, gzipped or not. Of several frames it returns the last.
 * @param file The name to use in messages.
 */
export async function readStructure(contents: Uint8Array | string, file: string = "The structure"): Promise<Structure> {
  const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
  const text = decodeText(bytes[0] === 0x1f && bytes[1] === 0x8b ? await gunzip(bytes, file) : bytes, file);
  if (!/\S/.test(text)) throw new InputError(`${file} is empty. It should hold the atoms.`);
  const structure = readerFor(text, file)(text, file);
  return { ...structure, declared: { ...structure.declared, file } };
}
