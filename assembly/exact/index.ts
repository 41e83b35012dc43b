// Sums that outgrow 64 bits. This module has a heap and a collector, which is why it is apart from the kernels.
import { BigInt as Integer } from "as-bigint/assembly/BigInt";

/** Terms are split into 32-bit halves, whose sums fit 64 bits for any array that fits in memory. */
function join(high: i64, low: i64): string {
  return Integer.fromInt64(high).mulPowTwo(32).add(Integer.fromInt64(low)).toString();
}

/** Room for the host to copy integers into. */
export function integers(length: i32): StaticArray<i64> {
  return new StaticArray<i64>(length);
}

/** The sum of one component of interleaved vectors, in decimal. */
export function sumOfComponent(vectors: StaticArray<i64>, axis: i32): string {
  let high: i64 = 0;
  let low: i64 = 0;
  for (let k = axis; k < vectors.length; k += 3) {
    high += vectors[k] >> 32;
    low += vectors[k] & 0xffffffff;
  }
  return join(high, low);
}

/** Σ|a − b| over periodic coordinates, by the nearest image, in decimal. Levesque & Verlet (1993), eq. 3. */
export function sumOfDistances(a: StaticArray<i64>, b: StaticArray<i64>): string {
  let high: u64 = 0;
  let low: u64 = 0;
  for (let k = 0; k < a.length; k++) {
    const distance = u64(abs(a[k] - b[k]));
    high += distance >> 32;
    low += distance & 0xffffffff;
  }
  return join(i64(high), i64(low));
}
