// The pseudo-likelihood of a program: each atom, each exactly-one group, or each block of atoms that hard clauses tie, given all the others in the data.
import { minimise, type SmoothLoss } from '../../optimize/lbfgs.js';
import { SparseRows } from '../../optimize/sparse-rows.js';
import { IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { SparseVector } from '../../support/sparse-vector.js';
import { MOST_EXAMPLE_ATOMS } from '../constants.js';
import { exactlyOneGroups } from '../inference/gibbs.js';
import { GroundState } from '../inference/ground-state.js';
import type { ProgramState } from '../inference/program-state.js';
import { TiedBlocks } from '../inference/tied-blocks.js';
import type { Prior } from './conditional-likelihood.js';

export class ProgramLikelihood {
  /** A row is another value of an atom or group: by feature, how many more groundings it would make false. */
  private readonly rows = new SparseRows();
  private readonly ends = new IntList();
  private readonly standsFor: number[] = [];
  private readonly squares: Float64Array;

  constructor(private readonly prior: Prior) {
    this.squares = new Float64Array(prior.means.length);
  }

  /** The state must hold the data's world. */
  add(state: ProgramState, random: Random): void {
    const changes = new SparseVector(state.mln.clauses.length);
    const tied = state instanceof GroundState ? this.addTied(state, changes) : new Set<number>();
    const groups = exactlyOneGroups(state).filter(([atom]) => !tied.has(atom));
    const grouped = new Set([...groups.flat(), ...tied]);
    const rate = Math.min(1, MOST_EXAMPLE_ATOMS / state.ids.length);
    for (let atom = 0; atom < state.ids.length; atom++) {
      if (grouped.has(atom) || random.next() >= rate) continue;
      changes.clear();
      state.flipCounts(atom, 1, changes);
      this.addRow(state, changes, 1 / rate);
      this.endExample(1 / rate);
    }
    for (const atoms of groups) {
      const current = atoms.find((atom) => state.values[atom] === 1);
      if (current === undefined) continue;
      state.flip(current);
      for (const atom of atoms.filter((other) => other !== current)) {
        changes.clear();
        state.flipCounts(current, -1, changes);
        state.flipCounts(atom, 1, changes);
        this.addRow(state, changes, 1);
      }
      state.flip(current);
      this.endExample(1);
    }
  }

  /** Returns the atoms that some block can move. */
  private addTied(state: GroundState, changes: SparseVector): Set<number> {
    const [tied, covered] = [new TiedBlocks(state, 1), new Set<number>()];
    const add = (atoms: number[]): boolean => {
      const others = tied.solutions(atoms)?.filter(({ length }) => length > 0) ?? [];
      for (const flips of others) {
        changes.clear();
        for (const atom of flips) {
          state.flipCounts(atom, 1, changes);
          state.flip(atom);
          covered.add(atom);
        }
        for (const atom of flips) state.flip(atom);
        this.addRow(state, changes, 1);
      }
      if (others.length > 0) this.endExample(1);
      return others.length > 0;
    };
    tied.whole.forEach(add);
    for (const family of tied.families)
      family.forEach((atoms, i) => add(atoms) || add([...new Set([...atoms, ...family[(i + 1) % family.length]])]));
    return covered;
  }

  readonly loss: SmoothLoss = (weights, gradient) => {
    const { rows, ends } = this;
    const { means, precisions } = this.prior;
    const slopes = new SparseVector(weights.length);
    let loss = 0;
    const scores: number[] = [];
    for (let example = 0, row = 0; example < ends.size; row = ends.items[example++]) {
      const count = ends.items[example] - row;
      let highest = 0;
      for (let i = 0; i < count; i++) highest = Math.max(highest, (scores[i] = -rows.dot(row + i, weights)));
      let total = Math.exp(-highest);
      for (let i = 0; i < count; i++) total += scores[i] = Math.exp(scores[i] - highest);
      loss += this.standsFor[example] * (highest + Math.log(total));
      for (let i = 0; i < count; i++) rows.addScaled(row + i, (-this.standsFor[example] * scores[i]) / total, slopes);
    }
    weights.forEach((weight, f) => {
      gradient[f] = precisions[f] === Infinity ? 0 : slopes.get(f) + precisions[f] * (weight - means[f]);
      if (precisions[f] < Infinity) loss += (precisions[f] * (weight - means[f]) ** 2) / 2;
    });
    return loss;
  };

  /** In place. Returns the loss after each step. */
  fit(weights: Float64Array, iterations: number): number[] {
    return minimise(
      this.loss,
      weights,
      { iterations, tolerance: 1e-10 },
      this.squares.map((sum, f) => 1 / (sum / 4 + this.prior.precisions[f])),
    );
  }

  /** Multiplies the weights by the factor that fits best. The MAP world is the same at any, so a perceptron cannot tell it. */
  rescale(weights: Float64Array): void {
    const gradient = new Float64Array(weights.length);
    const tries = Array.from({ length: 25 }, (_, i) =>
      weights.map((weight, f) => (this.prior.precisions[f] === Infinity ? weight : weight * 2 ** ((i - 12) / 3))),
    );
    const losses = tries.map((own) => this.loss(own, gradient));
    weights.set(tries[losses.indexOf(Math.min(...losses))]);
  }

  /** A value that a hard clause rules out is no alternative. */
  private addRow({ mln }: ProgramState, { keys, values, size }: SparseVector, standsFor: number): void {
    const isHard = (i: number): boolean => mln.features[mln.clauses[keys[i]].feature].weight === Infinity;
    for (let i = 0; i < size; i++) if (isHard(i) && values[i] > 0.5) return;
    for (let i = 0; i < size; i++) {
      const { feature, share } = mln.clauses[keys[i]];
      if (isHard(i) || values[i] === 0) continue;
      this.rows.add(feature, share * values[i]);
      this.squares[feature] += standsFor * (share * values[i]) ** 2;
    }
    this.rows.endRow();
  }

  private endExample(standsFor: number): void {
    this.ends.push(this.rows.rowCount);
    this.standsFor.push(standsFor);
  }
}
