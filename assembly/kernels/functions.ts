// For TypeScript that feeds a trajectory: these are compiled in, so they give the same bits on every host.

export function exp(x: f64): f64 {
  return Math.exp(x);
}

export function log(x: f64): f64 {
  return Math.log(x);
}

export function cos(x: f64): f64 {
  return Math.cos(x);
}

/** For x ≥ 0, to a few parts in 10¹³: a series of positive terms near 0, and Laplace's continued fraction beyond. */
export function erfc(x: f64): f64 {
  const gaussian = Math.exp(-x * x) / sqrt(Math.PI);
  if (x < 2) {
    let sum: f64 = 0;
    for (let n = 1, term = x; term > 1e-17 * sum; n++) {
      sum += term;
      term *= (2 * x * x) / f64(2 * n + 1);
    }
    return 1 - 2 * gaussian * sum;
  }
  let tail = x;
  for (let n = 60; n > 0; n--) tail = x + (0.5 * f64(n)) / tail;
  return gaussian / tail;
}
