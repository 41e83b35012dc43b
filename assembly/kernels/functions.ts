// For TypeScript that feeds a trajectory: these are compiled in, so they give the same bits on every host.

export function exp(x: f64): f64 {
  return Math.exp(x);
}

export function log(x: f64): f64 {
  return Math.log(x);
}
