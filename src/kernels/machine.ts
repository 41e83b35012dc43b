import { RunError, whole } from "../errors.js";
import { decode } from "./decode.js";
import { type Exports, Team } from "./generated/bindings.js";
import { wasm } from "./generated/engine-wasm.js";
import { Heap } from "./heap.js";

export const MOST_THREADS = 256;

/** What a worker needs: it instantiates the module on the memory, and calls `joinTeam(team)` and then `work(id)`. */
export interface WorkOrder {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly team: number;
  readonly id: number;
}

/** A host that can start threads. */
export interface ThreadHost {
  readonly cores: number;
  spawn(order: WorkOrder): void;
}

let host: ThreadHost | undefined;
let compiled: Promise<WebAssembly.Module> | undefined;

export function setThreadHost(threadHost: ThreadHost): void {
  host = threadHost;
}

export function availableCores(): number {
  return host?.cores ?? 1;
}

/** Workers wait on the memory for ever, so those of a machine that was dropped undisposed are stopped here. */
const abandoned = new FinalizationRegistry<Exports>((kernels) => kernels.stopTeam());

/** The kernels, their memory and their threads. */
export class Machine {
  private disposed = false;

  private constructor(
    readonly heap: Heap,
    readonly kernels: Exports,
    readonly threads: number,
    private readonly team: Team,
  ) {}

  /** Without a host the caller's thread does every part itself, with the same result. */
  static async create(threads: number): Promise<Machine> {
    whole("threads", threads, 1, MOST_THREADS);
    compiled ??= WebAssembly.compile(decode(wasm));
    const module = await compiled;
    const heap = new Heap();
    const instance = await WebAssembly.instantiate(module, { env: { memory: heap.memory } });
    const team = new Team(heap);
    const machine = new Machine(heap, instance.exports as unknown as Exports, threads, team);
    machine.allowWait(30);
    team.parts = threads;
    // Polling on a core that another thread needs would only delay that thread.
    team.patience = threads <= availableCores() ? 200_000 : 100;
    team.claims = heap.allocate(64 * threads);
    machine.kernels.joinTeam(team.at);
    for (let id = 1; id < threads; id++) host?.spawn({ module, memory: heap.memory, team: team.at, id });
    if (threads > 1) abandoned.register(machine, machine.kernels, machine);
    return machine;
  }

  /** Sets how long a thread may keep the others waiting before it is taken for dead. */
  allowWait(seconds: number): void {
    this.team.longestWait = Math.min(10 * seconds, 1e9);
  }

  assertAlive(): void {
    if (this.disposed) throw new RunError("This simulation has been disposed of. Create another.");
  }

  dispose(): void {
    this.disposed = true;
    abandoned.unregister(this);
    this.kernels.stopTeam();
  }
}
