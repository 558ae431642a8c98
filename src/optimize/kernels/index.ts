// The dense loops, in AssemblyScript, which the build compiles to WebAssembly with SIMD. They own no memory: each `usize` is
// the address of an array of a workspace. Sums are taken in the order of a plain loop, so the lanes cannot show in a result.
export { solveRidges } from './cholesky';
export { scoreRows } from './forest';
export { addTree, bestSplit, fillHistogram, partition, subtract } from './tree';
