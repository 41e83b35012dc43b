const HALF_ULP: f64 = 1.1102230246251565e-16;

/**
 * Philox4x32-10: 128 random bits as a pure function of the seed and a counter.
 * Salmon, Moraes, Dror & Shaw (2011), "Parallel random numbers: as easy as 1, 2, 3".
 * @inline
 */
export function philox(seed: u64, stream: u32, index: u32, step: u64): v128 {
  let a = u32(step);
  let b = u32(step >> 32);
  let c = index;
  let d = stream;
  let keyLow = u32(seed);
  let keyHigh = u32(seed >> 32);
  for (let round = 0; round < 10; round++) {
    const first = u64(a) * 0xd2511f53;
    const second = u64(c) * 0xcd9e8d57;
    a = u32(second >> 32) ^ b ^ keyLow;
    b = u32(second);
    c = u32(first >> 32) ^ d ^ keyHigh;
    d = u32(first);
    keyLow += 0x9e3779b9;
    keyHigh += 0xbb67ae85;
  }
  return i32x4(a, b, c, d);
}

/** In the open interval (0, 1). @inline */
function unitInterval(bits: u64): f64 {
  return f64(i64((bits >> 11) | 1)) * HALF_ULP;
}

/** The first 64 bits of a draw. */
export function randomBits(seed: u64, stream: u32, index: u32, step: u64): u64 {
  return i64x2.extract_lane(philox(seed, stream, index, step), 0);
}

export function uniform(seed: u64, stream: u32, index: u32, step: u64): f64 {
  return unitInterval(randomBits(seed, stream, index, step));
}

/** A standard normal variate, by Box and Muller's method. `Math` here is compiled in, so the same on every host. */
export function normal(seed: u64, stream: u32, index: u32, step: u64): f64 {
  const bits = philox(seed, stream, index, step);
  const radius = sqrt(-2 * Math.log(unitInterval(i64x2.extract_lane(bits, 0))));
  return radius * Math.cos(2 * Math.PI * unitInterval(i64x2.extract_lane(bits, 1)));
}

/**
 * A χ² variate, as twice a gamma variate by Marsaglia & Tsang (2000). It uses the indices from `index` up, as many as
 * it needs.
 */
export function chiSquared(seed: u64, stream: u32, index: u32, step: u64, degrees: f64): f64 {
  if (degrees === 0) return 0;
  if (degrees === 1) return normal(seed, stream, index, step) ** 2;
  const d = degrees / 2 - 1.0 / 3;
  let root: f64;
  let accepted: bool;
  do {
    const x = normal(seed, stream, index++, step);
    root = 1 + x / sqrt(9 * d);
    const cube = root * root * root;
    accepted =
      root > 0 && Math.log(uniform(seed, stream, index++, step)) < 0.5 * x * x + d * (1 - cube + Math.log(cube));
  } while (!accepted);
  return 2 * d * root * root * root;
}
