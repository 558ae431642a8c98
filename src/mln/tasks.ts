// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import { Random } from '../support/random.js';
import { type ChainSettings, runChain } from './inference/chain.js';
import type { Compiled } from './inference/engines.js';

export const sampleChain: TaskKind<ChainSettings & { compiled: Compiled; seed: number }, number, Float64Array> = {
  name: 'sample chain',
  prepare(_graphs, { compiled, seed, ...settings }) {
    return (chain) => runChain(compiled, settings, chain, new Random(seed, chain));
  },
};

export const MLN_TASKS: AnyTaskKind[] = [sampleChain];
