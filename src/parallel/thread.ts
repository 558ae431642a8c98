// The entry point of a worker thread.
import { deserialize } from 'node:v8';
import { Graph } from '../graph/graph.js';
import type { GraphIndex } from '../graph/graph-index.js';
import { TASK_KINDS } from './tasks.js';

/** One task. Its graphs and `shared` are in shared memory, so sending them with every task costs next to nothing. */
export interface Envelope {
  /** Equal for the tasks of one batch, and for no others. */
  batch: string;
  kind: string;
  graphs: GraphIndex[];
  shared: Uint8Array;
  input: unknown;
}

let prepared: { batch: string; run: (input: never) => unknown } | undefined;

export default function work({ batch, kind: name, graphs, shared, input }: Envelope): unknown {
  if (prepared?.batch !== batch) {
    const kind = TASK_KINDS.find((candidate) => candidate.name === name);
    if (!kind) throw new Error(`Unknown kind of task: ${name}`);
    prepared = undefined;
    const opened = graphs.map((index) => new Graph(index));
    prepared = { batch, run: kind.prepare(opened, deserialize(Buffer.from(shared))) };
  }
  return prepared.run(input as never);
}
