export type StateArray = Float64Array | Float32Array | Int32Array | Uint8Array | BigInt64Array | BigUint64Array;

/** Everything that a part changes as a run goes, as a tree of numbers and arrays whose shape is fixed by the job. */
export interface State {
  [name: string]: number | StateArray | State;
}

export function clearState(state: State): void {
  for (const [name, value] of Object.entries(state)) {
    if (typeof value === "number") state[name] = 0;
    else if (ArrayBuffer.isView(value)) new Uint8Array(value.buffer, value.byteOffset, value.byteLength).fill(0);
    else clearState(value);
  }
}
