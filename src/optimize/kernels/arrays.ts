export function intAt(ints: usize, i: i32): i32 {
  return load<i32>(ints + (i << 2));
}

export function setInt(ints: usize, i: i32, value: i32): void {
  store<i32>(ints + (i << 2), value);
}

export function doubleAt(doubles: usize, i: i32): f64 {
  return load<f64>(doubles + (i << 3));
}

export function setDouble(doubles: usize, i: i32, value: f64): void {
  store<f64>(doubles + (i << 3), value);
}

/** A vector is two doubles, or four integers. */
export function vectorAt(vectors: usize, i: i32): v128 {
  return v128.load(vectors + (i << 4));
}

export function setVector(vectors: usize, i: i32, value: v128): void {
  v128.store(vectors + (i << 4), value);
}

export function pairOf(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}
