import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

import { InputError } from "../errors.js";
import { annotate } from "../job/describe.js";
import { EXAMPLES, writing } from "./files.js";

/** The methods, by the example that starts each best. Every example's own name is a kind too. */
const METHODS: Readonly<Record<string, string>> = {
  md: "argon",
  mc: "ray",
  ions: "dna",
  reversible: "melt-and-return",
  heat: "heat-field",
  colour: "colour-current",
};

export function initCommand(
  kind: string | undefined,
  file: string | undefined,
  flags: { readonly force?: boolean },
): void {
  const names = readdirSync(EXAMPLES)
    .filter((name) => name.endsWith(".toml"))
    .map((name) => name.slice(0, -5));
  const example = kind !== undefined && Object.hasOwn(METHODS, kind) ? METHODS[kind] : kind;
  if (example === undefined || !names.includes(example)) {
    throw new InputError(
      `${kind ? `There is no kind "${kind}"` : "Name a kind"}. There are: ${[...Object.keys(METHODS), ...names].join(", ")}.`,
    );
  }
  const path = file ?? `${kind}.toml`;
  const text = readFileSync(join(EXAMPLES, `${example}.toml`), "utf8");
  const companions = readdirSync(EXAMPLES).filter((name) => text.includes(`"${name}"`));
  const taken = [path, ...companions.map((name) => join(dirname(path), name))].find((name) => existsSync(name));
  if (taken && !flags.force)
    throw new InputError(`${taken} exists already. Give another name or folder, or replace it with --force.`);
  writing(path, () => {
    writeFileSync(path, annotate(text));
    for (const name of companions) copyFileSync(join(EXAMPLES, name), join(dirname(path), name));
  });
  process.stdout.write(`Wrote ${[path, ...companions].join(" and ")}. Run it with: delambre run ${path}\n`);
}
