export interface Progress {
  readonly phase: "equilibrate" | "run" | "reverse";
  /** Steps done and planned, over all phases. */
  readonly done: number;
  readonly total: number;
}

export interface PaceOptions {
  /** Stops the run between steps; `run` then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second, and at the end. */
  readonly onProgress?: (progress: Progress) => void;
}

const SLICE_MS = 100;

/** Lets the host's event loop run now and then, without a promise for every step. */
export class Pacer {
  private done = 0;
  private pauseAt = performance.now() + SLICE_MS;

  constructor(
    /** A run that finds its own length revises this. */
    public total: number,
    private readonly options: PaceOptions,
  ) {
    options.signal?.throwIfAborted();
  }

  /** Counts the steps that were taken before a checkpoint. */
  skip(steps: number): void {
    this.done = steps;
  }

  /** Counts a step. Await the promise, if there is one. */
  tick(phase: Progress["phase"]): Promise<void> | undefined {
    if (++this.done === this.total) this.options.onProgress?.({ phase, done: this.done, total: this.total });
    else if (performance.now() >= this.pauseAt) return this.pause(phase);
    return undefined;
  }

  private async pause(phase: Progress["phase"]): Promise<void> {
    this.options.onProgress?.({ phase, done: this.done, total: this.total });
    await new Promise((resume) => (globalThis.setImmediate ?? setTimeout)(resume));
    this.options.signal?.throwIfAborted();
    this.pauseAt = performance.now() + SLICE_MS;
  }
}
