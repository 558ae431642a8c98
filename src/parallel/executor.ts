import type { Graph } from '../graph/graph.js';
import type { AnyTaskKind } from './task.js';

/** Tasks of one kind over the same graphs and shared data. */
export interface Work {
  kind: AnyTaskKind;
  graphs: Graph[];
  shared: unknown;
  inputs: unknown[];
  /** The size of the data, where that is not a graph. */
  facts?: number;
}

/** Where tasks run: on this machine's threads, or on other machines. */
export interface Executor {
  /** Starts the tasks at these positions in turn, and calls `finish` exactly once for each. */
  run(work: Work, positions: number[], finish: (position: number, output: unknown) => void): Promise<void>;
  /** Says that work on a graph of this size is coming, so that threads can start while it is being prepared. */
  expect?(facts: number): Promise<void>;
  /** Says that no more work is coming soon, so that threads can give their memory back. */
  rest?(): Promise<void>;
  close(): Promise<void>;
}
