import { deserialize } from 'node:v8';
import type { GraphIndex } from '../graph/graph-index.js';
import { Graph } from '../graph/graph.js';
import type { AnyTaskKind } from './task.js';

/** One task. Its graphs and `shared` are in shared memory, so sending them with every task costs next to nothing. */
export interface Envelope {
  /** Equal for the tasks of one batch, and for no others. */
  batch: string;
  kind: string;
  /** Each with a name that no other graph has, so that a thread can keep what it has worked out about one. */
  graphs: { name: string; index: GraphIndex; memo?: SharedArrayBuffer }[];
  shared: Uint8Array;
  input: unknown;
}

/** What a worker thread does with each envelope. It prepares a batch once, and keeps it until another comes. */
export function taskHandler(kinds: AnyTaskKind[]): (envelope: Envelope) => unknown {
  let prepared: { batch: string; run: (input: never) => unknown } | undefined;
  let kept = new Map<string, Graph>();
  return ({ batch, kind: name, graphs, shared, input }) => {
    if (prepared?.batch !== batch) {
      const kind = kinds.find((candidate) => candidate.name === name);
      if (!kind) throw new Error(`Unknown kind of task: ${name}`);
      prepared = undefined;
      const opened = graphs.map(({ name: own, index, memo }) => kept.get(own) ?? new Graph(index, memo));
      if (graphs.length > 0) kept = new Map(graphs.map(({ name: own }, i) => [own, opened[i]]));
      prepared = { batch, run: kind.prepare(opened, deserialize(Buffer.from(shared))) };
    }
    return prepared.run(input as never);
  };
}
