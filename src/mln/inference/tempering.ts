// Parallel tempering. Hotter copies of the program, whose weights are smaller and whose hard clauses are soft, cross between
// modes freely. Neighbours swap worlds by the Metropolis rule, so the coldest copy keeps the right distribution.
import { clamp } from '../../support/numeric.js';
import type { Random } from '../../support/random.js';
import { TEMPERING } from '../constants.js';
import { clauseWeights } from '../language/mln.js';
import { type Compiled, stateOf } from './engines.js';
import { Gibbs, type Sampler } from './gibbs.js';
import type { ProgramState } from './program-state.js';

/** Each level's weights by clause, the program's own first. */
export function ladderOf(state: ProgramState): Float64Array[] {
  const weights = clauseWeights(state.mln);
  const fieldUnder = (own: Float64Array): number => {
    state.reweigh(own);
    return state.values.reduce((most, _, atom) => Math.max(most, Math.abs(state.flipCost(atom))), 1);
  };
  const hard = TEMPERING.hardWeight + fieldUnder(weights.map((weight) => (weight === Infinity ? 0 : weight)));
  const finite = weights.map((weight) => (weight === Infinity ? hard : weight));
  const range = Math.log(fieldUnder(finite) / TEMPERING.hottestField);
  state.reweigh(weights);
  const levels = clamp(Math.ceil(range / Math.log(TEMPERING.ratio)), 1, TEMPERING.mostLevels);
  return [
    weights,
    ...Array.from({ length: levels }, (_, i) => finite.map((weight) => weight * Math.exp((-range * (i + 1)) / levels))),
  ];
}

export class Tempering {
  private readonly states: ProgramState[];
  private readonly samplers: Sampler[];
  private turn = 0;

  constructor(
    compiled: Compiled,
    cold: ProgramState,
    private readonly ladder: Float64Array[],
  ) {
    const hot = ladder.slice(1).map((weights) => {
      const state = stateOf(compiled);
      cold.values.forEach((value, atom) => value === 1 && state.flip(atom));
      state.reweigh(weights);
      return state;
    });
    this.states = [cold, ...hot];
    this.samplers = hot.map((state) => new Gibbs(state));
  }

  /** Moves the hot copies, and offers swaps to every other pair of neighbours. */
  sweep(random: Random): void {
    const { states, ladder } = this;
    for (const sampler of this.samplers) sampler.sweep(random);
    for (let level = this.turn++ % 2; level + 1 < states.length; level += 2) {
      const [a, b] = [states[level], states[level + 1]];
      const [own, other] = [a.falseCounts(), b.falseCounts()];
      const cost = own.reduce(
        (sum, count, i) =>
          sum +
          (Math.abs(other[i] - count) < 1e-9 ? 0 : (other[i] - count) * (ladder[level][i] - ladder[level + 1][i])),
        0,
      );
      if (!(random.next() < Math.exp(-cost))) continue;
      for (let atom = 0; atom < a.values.length; atom++) {
        if (a.values[atom] === b.values[atom]) continue;
        a.flip(atom);
        b.flip(atom);
      }
    }
  }
}
