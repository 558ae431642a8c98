import { type Workspace, workspaceOf } from './workspace.js';

let space: Workspace<Record<'matrix' | 'right' | 'factor' | 'solutions', Float64Array>> | undefined;

/**
 * Solves (A + λI) x = b for a symmetric positive semi-definite A, of which only the lower triangle is read, row by row. Two
 * penalties λ cost no more than one. The result has both solutions in turn for each unknown, and holds until the next call.
 */
export function solveRidges(
  matrix: Float64Array,
  right: Float64Array,
  [first, second = first]: readonly number[],
): Float64Array {
  const size = right.length;
  if (!space || space.right.length < size) {
    const most = Math.max(64, 2 * size);
    space = workspaceOf({
      matrix: [Float64Array, most ** 2],
      right: [Float64Array, most],
      factor: [Float64Array, 2 * most ** 2],
      solutions: [Float64Array, 2 * most],
    });
  }
  const { kernels, factor, solutions } = space;
  space.matrix.set(matrix.subarray(0, size * size));
  space.right.set(right);
  kernels.solveRidges(
    space.matrix.byteOffset,
    space.right.byteOffset,
    size,
    first,
    second,
    factor.byteOffset,
    solutions.byteOffset,
  );
  return solutions.subarray(0, 2 * size);
}
