import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { hostFolder, launchChromium } from "../test/support/browser.js";
import { delambre, printTable, spread } from "./measure.js";
import { meltJob } from "./melt.js";

const WORKBENCH = fileURLToPath(new URL("../dist/workbench", import.meta.url));

/** Runs a job in the workbench's worker, and gives the seconds in its summary. */
function inWorker([script, job]) {
  const worker = new Worker(script, { type: "module" });
  worker.postMessage({
    type: "start",
    job: JSON.stringify(job),
    lanes: [{ label: "", settings: [] }],
    inputs: new Map(),
  });
  return new Promise((done) => {
    worker.onmessage = async ({ data }) => {
      if (data.type === "ended")
        done(JSON.parse(await new Map(data.lanes[0].files).get("summary.json").text()).timing.seconds);
    };
  });
}

/** The melt on one thread, in Chromium and in Node. */
export async function browser() {
  const script = `assets/${readdirSync(`${WORKBENCH}/assets`).find((name) => name.startsWith("worker"))}`;
  const [chromium, host] = [await launchChromium(), await hostFolder(WORKBENCH, { pages: { "blank.html": "<p>" } })];
  const page = await chromium.newPage();
  await page.goto(`${host.url}blank.html`);
  const rows = [];
  for (const precision of ["double", "mixed"]) {
    const job = meltJob([20, 20, 20], 300, precision);
    const rounds = [];
    for (let round = 0; round < Number(process.env.ROUNDS ?? 5); round++)
      rounds.push(delambre(job).seconds / (await page.evaluate(inWorker, [script, job])));
    rows.push([precision, spread(rounds, (ratio) => ratio)]);
  }
  await chromium.close();
  host.close();
  printTable("The melt in Chromium, one thread", [["precision", "speed ÷ Node's"], ...rows]);
}
