import { randomUUID } from 'node:crypto';
import { serialize } from 'node:v8';
import type { Piscina } from 'piscina';
import type { Graph } from '../graph/graph.js';
import { sharedBytes } from '../support/lists.js';
import type { Envelope } from './envelope.js';
import type { Executor, Work } from './executor.js';

export type Pool = Piscina<Envelope, unknown>;

/** For work on a graph of fewer facts than this, starting threads takes longer than the work. */
const FEWEST_FACTS_FOR_THREADS = 1000;

/** `entry` is a module whose default export is a `taskHandler`. */
export async function startPool(threads: number, entry: URL): Promise<Pool> {
  const { Piscina } = await import('piscina');

  return new Piscina({
    filename: entry.href,
    minThreads: threads,
    maxThreads: threads,
    recordTiming: false,
    execArgv: [],
  });
}

/** Runs tasks on a pool of threads, or in this one where a pool would not pay. */
export class Threads implements Executor {
  private pool: Pool | undefined;
  private batches = 0;
  private readonly names = new WeakMap<Graph, string>();

  constructor(
    private readonly count: number,
    private readonly entry: URL,
  ) {}

  async run(
    { kind, graphs, shared, inputs, facts = graphs[0]?.factCount }: Work,
    positions: number[],
    finish: (position: number, output: unknown) => void,
  ): Promise<void> {
    if (this.count === 1 || positions.length < 2 || facts < FEWEST_FACTS_FOR_THREADS) {
      const run = kind.prepare(graphs, shared);
      for (const i of positions) finish(i, run(inputs[i] as never));
      return;
    }
    const pool = (this.pool ??= await startPool(this.count, this.entry));
    const common = {
      batch: String(this.batches++),
      kind: kind.name,
      graphs: graphs.map((graph) => ({ name: this.nameOf(graph), index: graph.index, memo: graph.memo })),
      shared: sharedBytes(serialize(shared)),
    };
    await Promise.all(positions.map(async (i) => finish(i, await pool.run({ ...common, input: inputs[i] }))));
  }

  async expect(facts: number): Promise<void> {
    if (this.count > 1 && facts >= FEWEST_FACTS_FOR_THREADS) this.pool ??= await startPool(this.count, this.entry);
  }

  private nameOf(graph: Graph): string {
    const name = this.names.get(graph) ?? randomUUID();
    this.names.set(graph, name);
    return name;
  }

  close(): Promise<void> {
    return this.rest();
  }

  async rest(): Promise<void> {
    await this.pool?.destroy();
    this.pool = undefined;
  }
}
