import { serialize } from 'node:v8';
import type { Piscina } from 'piscina';
import type { Graph } from '../graph/graph.js';
import type { Progress } from '../support/progress.js';
import type { TaskKind } from './tasks.js';
import type { Envelope } from './worker.js';

/** Tasks of one kind over the same graphs. */
export interface Batch<Shared, Input> {
  label: string;
  graphs: Graph[];
  shared: Shared;
  inputs: Input[];
  /** A task's rough cost. The largest start first, so that none is left to run alone at the end. */
  size: (input: Input, position: number) => number;
}

/** For work on a graph of fewer facts than this, starting threads takes longer than the work. */
const FEWEST_FACTS_FOR_THREADS = 1000;

/** Runs batches in this thread or on a pool of workers. Outputs come in the order of the inputs either way. */
export class Runner {
  private pool: Piscina<Envelope, unknown> | undefined;
  private batches = 0;

  constructor(
    private readonly threads: number,
    private readonly progress: Progress,
  ) {}

  async run<Shared, Input, Output>(
    kind: TaskKind<Shared, Input, Output>,
    batch: Batch<Shared, Input>,
  ): Promise<Output[]> {
    const { graphs, shared, inputs } = batch;
    const sizes = inputs.map(batch.size);
    const order = inputs.map((_, i) => i).sort((a, b) => sizes[b] - sizes[a]);
    const step = this.progress.start(
      batch.label,
      sizes.reduce((sum, size) => sum + size, 0),
    );
    const outputs = new Array<Output>(inputs.length);
    const finish = (i: number, output: Output): void => {
      outputs[i] = output;
      step.advance(sizes[i]);
    };
    try {
      if (this.threads === 1 || inputs.length < 2 || graphs[0]?.factCount < FEWEST_FACTS_FOR_THREADS) {
        const run = kind.prepare(graphs, shared);
        for (const i of order) finish(i, run(inputs[i]));
      } else {
        const pool = (this.pool ??= await this.startPool());
        const common = {
          batch: this.batches++,
          kind: kind.name,
          graphs: graphs.map((g) => g.index),
          shared: share(shared),
        };
        await Promise.all(
          order.map(async (i) => finish(i, (await pool.run({ ...common, input: inputs[i] })) as Output)),
        );
      }
    } finally {
      step.finish();
    }
    return outputs;
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
    this.pool = undefined;
  }

  private async startPool(): Promise<Piscina<Envelope, unknown>> {
    const { Piscina } = await import('piscina');
    // This path holds from `src` as well, where the tests import from: a thread can only load the build.
    const filename = new URL('../../dist/parallel/worker.js', import.meta.url).href;
    return new Piscina({
      filename,
      minThreads: this.threads,
      maxThreads: this.threads,
      recordTiming: false,
      execArgv: [],
    });
  }
}

function share(value: unknown): Uint8Array {
  const bytes = serialize(value);
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
