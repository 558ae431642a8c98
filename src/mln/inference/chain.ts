import type { Random } from '../../support/random.js';
import { SparseVector } from '../../support/sparse-vector.js';
import { BURN_IN, LARGEST_GIBBS_BLOCK } from '../constants.js';
import { type Mln, type Predicate, predicateOf } from '../language/mln.js';
import { type Compiled, satisfyHard, stateOf } from './engines.js';
import { Gibbs, type Sampler } from './gibbs.js';
import { GroundState } from './ground-state.js';
import { McSat } from './mc-sat.js';
import type { ProgramState } from './program-state.js';
import { Tempering } from './tempering.js';
import { TiedBlocks } from './tied-blocks.js';

export type SamplerName = 'gibbs' | 'mcsat';

export function samplerOf(state: ProgramState, name: SamplerName): Sampler {
  return name === 'mcsat' && state instanceof GroundState ? new McSat(state) : new Gibbs(state);
}

/** Starts that lie far apart: all atoms false, all true, one open predicate true or false against the rest, and then any mixture. */
export function farStart(mln: Mln, number: number, random: Random): (id: number) => boolean {
  const first = mln.predicates.find(({ open }) => open);
  const densityOf = (own: Predicate): number =>
    [0, 1, Number(own === first), Number(own !== first)][number] ?? random.pick([0.02, 0.5, 0.98]);
  const densities = new Map(mln.predicates.map((own) => [own, densityOf(own)]));
  return (id) => random.next() < (densities.get(predicateOf(mln, id)) ?? 0);
}

export interface ChainSettings {
  method: SamplerName;
  samples: number;
  /** For tempering: the weights of each level. */
  ladder?: Float64Array[];
  /** A chain starts from a random world, and makes only the sampler's own moves. */
  isBrief?: boolean;
}

/** Each atom's estimated probability, from one chain. Chains start far apart, since agreement proves nothing otherwise. */
export function runChain(
  compiled: Compiled,
  { method, samples, ladder, isBrief }: ChainSettings,
  number: number,
  random: Random,
): Float64Array {
  let state = stateOf(compiled, isBrief ? () => random.next() < 0.5 : farStart(compiled.mln, number, random));
  try {
    satisfyHard(state, random);
  } catch {
    // From so far off the search may find no world, though there is one.
    satisfyHard((state = stateOf(compiled)), random);
  }
  const sums = new Float64Array(state.ids.length);
  // A few Gibbs sweeps leave the start far sooner than MC-SAT can, since it keeps what is satisfied.
  const warming = new Gibbs(state);
  const sampler = method === 'gibbs' ? warming : samplerOf(state, method);
  const jumps = [isBrief ? undefined : tiedBlocksOf(state), ladder && new Tempering(compiled, state, ladder)];
  for (let sweep = -Math.ceil(BURN_IN * samples); sweep < samples; sweep++) {
    (sweep < (-BURN_IN * samples) / 2 ? warming : sampler).sweep(random, sweep < 0 ? undefined : sums);
    for (const own of jumps) own?.sweep(random);
  }
  return sums.map((sum) => sum / samples);
}

export function tiedBlocksOf(state: ProgramState): TiedBlocks | undefined {
  return state instanceof GroundState ? new TiedBlocks(state, LARGEST_GIBBS_BLOCK) : undefined;
}

export function standardErrors(chains: Float64Array[]): Float64Array {
  return chains[0].map((_, atom) => {
    const mean = chains.reduce((sum, chain) => sum + chain[atom], 0) / chains.length;
    return Math.sqrt(
      chains.reduce((sum, chain) => sum + (chain[atom] - mean) ** 2, 0) /
        Math.max(1, chains.length - 1) /
        chains.length,
    );
  });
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
