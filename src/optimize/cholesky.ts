/**
 * Solves (A + λI) x = b for a symmetric positive semi-definite A, of which only the lower triangle is read, row by row.
 * `scratch` needs as much room as A.
 */
export function solveRidge(
  matrix: Float64Array,
  right: Float64Array,
  lambda: number,
  scratch: Float64Array,
): Float64Array {
  const size = right.length;
  const solution = new Float64Array(size);
  for (let i = 0, row = 0; i < size; i++, row += size) {
    let diagonal = matrix[row + i] + lambda;
    let rest = right[i];
    for (let j = 0, other = 0; j < i; j++, other += size) {
      let sum = matrix[row + j];
      for (let k = 0; k < j; k++) sum -= scratch[row + k] * scratch[other + k];
      const entry = (scratch[row + j] = sum / scratch[other + j]);
      diagonal -= entry * entry;
      rest -= entry * solution[j];
    }
    solution[i] = rest / (scratch[row + i] = Math.sqrt(diagonal));
  }
  for (let i = size - 1; i >= 0; i--) {
    const value = (solution[i] /= scratch[i * size + i]);
    for (let j = 0; j < i; j++) solution[j] -= scratch[i * size + j] * value;
  }
  return solution;
}
