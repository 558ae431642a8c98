// Where a learner's expected counts come from: the MAP world or a chain, on a ground network or on exact or approximate counts.
import { walkSat } from '../../search/walksat.js';
import type { Random } from '../../support/random.js';
import { samplerOf } from '../inference/chain.js';
import type { Sampler } from '../inference/gibbs.js';
import { GroundState } from '../inference/ground-state.js';
import { McSat } from '../inference/mc-sat.js';
import type { ProgramState } from '../inference/program-state.js';
import { clauseWeights, groundingCount } from '../language/mln.js';

/** Draws worlds under some weights, and gives the false groundings of each by feature. */
export type CountSource = (weights: Float64Array, count: number) => Float64Array[];

/** Hard features count as 0, so that they drop out of every gradient. */
export function featureCounts({ mln }: ProgramState, byClause: ArrayLike<number>): Float64Array {
  const counts = new Float64Array(mln.features.length);
  mln.clauses.forEach(
    ({ feature, share }, i) => (counts[feature] += mln.features[feature].weight === Infinity ? 0 : share * byClause[i]),
  );
  return counts;
}

/** For each feature, its groundings that the evidence leaves open, as far as the engine knows them. */
export function openGroundings(state: ProgramState): Float64Array {
  // A conjunction's true groundings are its clause's false ones, which its negative share already counts.
  const ofClauses = (counts: ArrayLike<number>): Float64Array =>
    featureCounts(
      state,
      state.mln.clauses.map(({ share }, i) => (share < 0 ? 0 : counts[i])),
    );
  if (!(state instanceof GroundState))
    return ofClauses(state.mln.clauses.map((own) => own.defined ?? groundingCount(own)));
  const { origins, fixedFalse } = state.network;
  const counts = fixedFalse.slice();
  for (let at = 0; at < origins.length; at += 3) counts[origins[at + 1]] += origins[at + 2];
  return ofClauses(counts);
}

function reweigh(state: ProgramState, weights: Float64Array): void {
  const { mln } = state;
  state.reweigh(
    clauseWeights(
      mln,
      weights.map((weight, f) => (mln.features[f].weight === Infinity ? Infinity : weight)),
    ),
  );
}

/** The chain goes on from where it last stopped, so it needs no burn-in (Lowd and Domingos 2007). */
export function sampledCounts(state: ProgramState, random: Random): CountSource {
  const sampler: Sampler = samplerOf(state, 'mcsat');
  return (weights, count) => {
    reweigh(state, weights);
    if (sampler instanceof McSat) sampler.reweigh();
    sampler.sweep(random);
    return Array.from({ length: count }, () => {
      sampler.sweep(random);
      return featureCounts(state, state.falseCounts());
    });
  };
}

/** The search starts from the last MAP world. `work` bounds each search. */
export function mapCounts(state: ProgramState, work: number, random: Random): CountSource {
  return (weights) => {
    reweigh(state, weights);
    walkSat(state, { flips: 200 + 4 * state.ids.length, work, noise: 0.1, restarts: 0 }, random);
    return [featureCounts(state, state.falseCounts())];
  };
}

/** Independent databases: their counts add. */
export function summed(sources: CountSource[]): CountSource {
  return (weights, count) =>
    sources
      .map((source) => source(weights, count))
      .reduce((all, own) => all.map((counts, i) => counts.map((value, f) => value + own[i][f])));
}
