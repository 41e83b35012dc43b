// What Node can do for a job, and a page cannot: threads of its own kind, sockets and other programs.
import "./threads.js";
import { setForceServer } from "../job/build-forces.js";

setForceServer(async (options) => (await import("./ipi/ipi.js")).ipi(options));
