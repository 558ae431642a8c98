import type { Random } from '../../support/random.js';
import { SparseVector } from '../../support/sparse-vector.js';
import { BURN_IN } from '../constants.js';
import { type Compiled, satisfyHard, stateOf } from './engines.js';
import { Gibbs, type Sampler } from './gibbs.js';
import { GroundState } from './ground-state.js';
import { McSat } from './mc-sat.js';
import type { ProgramState } from './program-state.js';

export type SamplerName = 'gibbs' | 'mcsat';

export function samplerOf(state: ProgramState, name: SamplerName): Sampler {
  return name === 'mcsat' && state instanceof GroundState ? new McSat(state) : new Gibbs(state);
}

/** Each atom's estimated probability, from one chain. It starts from a random world, so that chains can disagree. */
export function runChain(compiled: Compiled, name: SamplerName, samples: number, random: Random): Float64Array {
  const state = stateOf(compiled, () => random.next() < 0.5);
  satisfyHard(state, random);
  const sums = new Float64Array(state.ids.length);
  // A few Gibbs sweeps leave the random start far sooner than MC-SAT can, since it keeps what is satisfied.
  const warming = new Gibbs(state);
  const sampler = name === 'gibbs' ? warming : samplerOf(state, name);
  for (let sweep = 0; sweep < BURN_IN * samples; sweep++)
    (sweep < (BURN_IN * samples) / 2 ? warming : sampler).sweep(random);
  for (let sweep = 0; sweep < samples; sweep++) sampler.sweep(random, sums);
  return sums.map((sum) => sum / samples);
}

/** Gelman and Rubin's potential scale reduction for each atom, from the chains' means. It is 1 where they agree. */
export function scaleReduction(chains: Float64Array[], samples: number): Float64Array {
  return chains[0].map((_, atom) => {
    let [sum, squares] = [0, 0];
    for (const chain of chains) [sum, squares] = [sum + chain[atom], squares + chain[atom] ** 2];
    const between = Math.max(0, squares - (sum * sum) / chains.length) / Math.max(1, chains.length - 1);
    const within = (sum - squares) / chains.length + 1 / samples;
    return Math.sqrt(1 + between / within);
  });
}

/** About the work of one sweep, in steps of sampling. */
export function sweepWork(state: ProgramState): number {
  if (state instanceof GroundState)
    return 200 + 40 * state.ids.length + state.network.literals.length + state.network.origins.length / 3;
  const before = state.work;
  const changes = new SparseVector(state.mln.clauses.length);
  const probes = Math.min(20, state.ids.length);
  for (let i = 0; i < probes; i++) state.flipCounts(Math.floor((i * state.ids.length) / probes), 1, changes);
  return 200 + (40 * (state.work - before) * state.ids.length) / Math.max(1, probes);
}
