import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A temporary folder holding `files`, in which to run the built command. */
export function workspace(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "delambre-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const read = (name) => readFileSync(join(folder, name), "utf8");
  return {
    folder,
    read,
    summary: (out) => JSON.parse(read(join(out, "summary.json"))),
    delambre: (...args) =>
      spawnSync(process.execPath, [join(ROOT, "dist/node/main.js"), ...args], { cwd: folder, encoding: "utf8" }),
  };
}
