import { Piscina } from "piscina";
import type { TaskOrder } from "./task.js";

/** Worker threads that each do one run at a time. */
export class Pool {
  private readonly piscina: Piscina;

  constructor(readonly workers: number) {
    // A worker must keep its event loop turning, for the timers of its runs.
    this.piscina = new Piscina({
      filename: new URL("./task.js", import.meta.url).href,
      minThreads: 0,
      maxThreads: workers,
      idleTimeout: 10_000,
      atomics: "disabled",
      execArgv: [],
    });
  }

  /** Takes orders only as workers come free, so a long list costs no memory. An abort lets each run take its checkpoint. */
  async run(
    orders: Iterable<TaskOrder>,
    onDone: (order: TaskOrder, failure?: string) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    const stop = new Int32Array(new SharedArrayBuffer(4));
    const halt = (): void => void Atomics.store(stop, 0, 1);
    signal?.addEventListener("abort", halt);
    const queue = orders[Symbol.iterator]();
    const lanes = Array.from({ length: this.workers }, async () => {
      for (let next = queue.next(); !next.done && !signal?.aborted; next = queue.next()) {
        const failure = await this.piscina
          .run({ ...next.value, stop })
          .catch((error: Error) => `Its worker died: ${error.message}`);
        if (!signal?.aborted) onDone(next.value, failure);
      }
    });
    await Promise.all(lanes).finally(() => signal?.removeEventListener("abort", halt));
    signal?.throwIfAborted();
  }

  close(): Promise<void> {
    return this.piscina.destroy();
  }
}

export async function withPool<T>(workers: number, use: (pool: Pool) => Promise<T>): Promise<T> {
  const pool = new Pool(workers);
  return use(pool).finally(() => pool.close());
}
