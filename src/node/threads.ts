import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { setThreadHost } from "../kernels/machine.js";

/** Given as text, so that there is no file for a bundler or an installer to lose. */
const WORKER = `
  const { module: compiled, memory, team, id } = require("node:worker_threads").workerData;
  const kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports;
  kernels.joinTeam(team);
  try {
    kernels.work(id);
  } finally {
    kernels.stopTeam();
  }
`;

setThreadHost({
  cores: availableParallelism(),
  spawn(order) {
    const worker = new Worker(WORKER, { eval: true, workerData: order, execArgv: [] });
    // The others take the share of a worker that never starts, and one that crashes has stopped the team.
    worker.on("error", () => {});
    worker.unref();
  },
});
