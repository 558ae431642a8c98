// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import { Random } from '../support/random.js';
import { runChain, type SamplerName } from './inference/chain.js';
import type { Compiled } from './inference/engines.js';

export const sampleChain: TaskKind<
  { compiled: Compiled; method: SamplerName; samples: number; seed: number },
  number,
  Float64Array
> = {
  name: 'sample chain',
  prepare(_graphs, { compiled, method, samples, seed }) {
    return (chain) => runChain(compiled, method, samples, new Random(seed, chain));
  },
};

export const MLN_TASKS: AnyTaskKind[] = [sampleChain];
