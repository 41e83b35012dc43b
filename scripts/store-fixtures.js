// Stores a checkpoint and a summary of each method for the present format version. It never replaces one that exists.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { CHECKPOINT_VERSION } from "../dist/job/checkpoint-file.js";
import { runCommand } from "../dist/node/run-command.js";
import { JOBS } from "../test/support/jobs.js";

const folder = `test/fixtures/version-${CHECKPOINT_VERSION}`;
const out = "build/fixture.out";
mkdirSync(folder, { recursive: true });
for (const [name, job] of Object.entries(JOBS)) {
  if (existsSync(`${folder}/${name}.json`)) continue;
  // A nudge would keep a copy of the positions for each of many steps.
  const small = job.dynamics?.nudge ? { ...job, dynamics: { ...job.dynamics, steps: 12, beyond: 100 } } : job;
  writeFileSync("build/fixture.json", JSON.stringify(small));
  await runCommand("build/fixture.json", { out, threads: 1, force: true });
  writeFileSync(`${folder}/${name}.bin.gz`, gzipSync(readFileSync(`${out}/checkpoint.previous.bin`)));
  writeFileSync(`${folder}/${name}.json`, readFileSync(`${out}/summary.json`));
}
rmSync(out, { recursive: true, force: true });
