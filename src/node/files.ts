import { readFileSync, statSync } from "node:fs";
import { InputError } from "../errors.js";

/** Under the longest string that JavaScript engines allow. */
const LARGEST_FILE = 500e6;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is a file",
  EEXIST: "a file of that name is in the way",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

export function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ""] ?? message;
}

/** @param key The job key that names the file, if one does. */
export function readInput(path: string, key?: string): Uint8Array {
  let cause = `it is over the limit of ${LARGEST_FILE / 1e6} MB`;
  try {
    if (statSync(path).size <= LARGEST_FILE) return readFileSync(path);
  } catch (error) {
    cause = causeOf(error);
  }
  throw new InputError(
    `Cannot read ${path}: ${cause}.${key ? " Paths in a job are relative to the job file." : ""}`,
    key,
  );
}
