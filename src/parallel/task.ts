import { endianness } from 'node:os';
import { serialize } from 'node:v8';
import type { Graph } from '../graph/graph.js';
import { packageVersion } from '../support/package.js';

/**
 * `prepare` runs once on each thread, and the function that it returns once for each task. A task's output depends only on
 * the graphs, the shared data and its input, never on which tasks came before, so any schedule gives the same result.
 */
export interface TaskKind<Shared, Input, Output> {
  name: string;
  prepare(graphs: Graph[], shared: Shared): (input: Input) => Output;
}

/** Tasks and their outputs pass only between processes that agree in this: the release, and how values become bytes. */
export function taskVersion(): string {
  return `${packageVersion()}+${endianness().toLowerCase()}${serialize(null)[1]}`;
}

export type AnyTaskKind = TaskKind<unknown, never, unknown>;
