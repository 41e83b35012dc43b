import { setThreadHost } from "../kernels/machine.js";

/** Given as text, so that there is no file for a bundler to lose. */
const WORKER = `
  onmessage = ({ data: { module, memory, team, id } }) => {
    const kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
    kernels.joinTeam(team);
    try {
      kernels.work(id);
    } finally {
      kernels.stopTeam();
      close();
    }
  };
`;

// Memory can be shared only on an isolated page, and only a worker may wait for other threads.
if (globalThis.crossOriginIsolated && typeof document === "undefined" && typeof Worker !== "undefined") {
  const url = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));
  setThreadHost({ cores: navigator.hardwareConcurrency, spawn: (order) => new Worker(url).postMessage(order) });
}
