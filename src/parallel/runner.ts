import type { Graph } from '../graph/graph.js';
import type { Progress } from '../support/progress.js';
import type { Checkpoint } from './checkpoint.js';
import type { Executor } from './executor.js';
import type { TaskKind } from './task.js';

/** Tasks of one kind over the same graphs. */
export interface Batch<Shared, Input> {
  label: string;
  graphs: Graph[];
  shared: Shared;
  inputs: Input[];
  /** As in `Work`. */
  facts?: number;
  /** A task's rough cost. The largest start first, so that none is left to run alone at the end. */
  size: (input: Input, position: number) => number;
}

/** Runs batches wherever its executor does. Outputs come in the order of the inputs, so the place cannot show in a result. */
export class Runner {
  constructor(
    private readonly executor: Executor,
    private readonly progress: Progress,
    private readonly checkpoint?: Checkpoint,
  ) {}

  /** As in `Executor`. */
  async expect(facts: number): Promise<void> {
    await this.executor.expect?.(facts);
  }

  /** As in `Executor`. */
  async rest(): Promise<void> {
    await this.executor.rest?.();
  }

  async run<Shared, Input, Output>(
    kind: TaskKind<Shared, Input, Output>,
    { label, graphs, shared, inputs, size, facts }: Batch<Shared, Input>,
  ): Promise<Output[]> {
    const work = { kind, graphs, shared, inputs };
    const sizes = inputs.map(size);
    const saved = this.checkpoint?.batch(work);
    const restored = saved?.restore() ?? new Map<number, unknown>();
    const waiting = [...inputs.keys()].filter((i) => !restored.has(i)).sort((a, b) => sizes[b] - sizes[a]);
    const outputs = inputs.map((_, i) => restored.get(i));
    const step = this.progress.start(
      restored.size > 0 ? `${label} (${restored.size} of ${inputs.length} tasks resumed)` : label,
      waiting.reduce((sum, i) => sum + sizes[i], 0),
    );
    try {
      if (waiting.length > 0) {
        await this.executor.run({ ...work, facts }, waiting, (i, output) => {
          outputs[i] = output;
          saved?.save(i, output);
          step.advance(sizes[i]);
        });
      }
    } finally {
      step.finish();
    }
    return outputs as Output[];
  }
}

/** Runs a batch at once on the calling thread, for a caller that cannot wait. */
export function runNow<Shared, Input, Output>(
  kind: TaskKind<Shared, Input, Output>,
  { graphs, shared, inputs }: Batch<Shared, Input>,
): Output[] {
  const task = kind.prepare(graphs, shared);
  return inputs.map((input) => task(input));
}

/** What the steps of one job share. */
export interface Context {
  runner: Runner;
  progress: Progress;
}
