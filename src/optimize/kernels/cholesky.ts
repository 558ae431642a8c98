import { doubleAt, pairOf, setVector, vectorAt } from './arrays';

function lessProduct(from: v128, a: v128, b: v128): v128 {
  return f64x2.sub(from, f64x2.mul(a, b));
}

/** One penalty in each lane. `factor` and `solutions` hold a pair for each entry of `matrix` and of `right`. */
export function solveRidges(
  matrix: usize,
  right: usize,
  size: i32,
  first: f64,
  second: f64,
  factor: usize,
  solutions: usize,
): void {
  for (let i = 0, row = 0; i < size; i++, row += size) {
    let diagonal = f64x2.add(f64x2.splat(doubleAt(matrix, row + i)), pairOf(first, second));
    let rest = f64x2.splat(doubleAt(right, i));
    for (let j = 0, other = 0; j < i; j++, other += size) {
      let sum = f64x2.splat(doubleAt(matrix, row + j));
      for (let k = 0; k < j; k++) sum = lessProduct(sum, vectorAt(factor, row + k), vectorAt(factor, other + k));
      const entry = f64x2.div(sum, vectorAt(factor, other + j));
      setVector(factor, row + j, entry);
      diagonal = lessProduct(diagonal, entry, entry);
      rest = lessProduct(rest, entry, vectorAt(solutions, j));
    }
    setVector(factor, row + i, f64x2.sqrt(diagonal));
    setVector(solutions, i, f64x2.div(rest, vectorAt(factor, row + i)));
  }
  for (let i = size - 1; i >= 0; i--) {
    const value = f64x2.div(vectorAt(solutions, i), vectorAt(factor, i * size + i));
    setVector(solutions, i, value);
    for (let j = 0; j < i; j++)
      setVector(solutions, j, lessProduct(vectorAt(solutions, j), vectorAt(factor, i * size + j), value));
  }
}
