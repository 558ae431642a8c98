// Gibbs sampling. Atoms that hard clauses tie together cannot move one at a time, so they are resampled as a block.
import { groupBy } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { LARGEST_GIBBS_BLOCK } from '../constants.js';
import { argumentsOf, predicateOf } from '../language/mln.js';
import { componentsOf } from './components.js';
import { Worlds } from './enumeration.js';
import { GroundState } from './ground-state.js';
import type { ProgramState } from './program-state.js';

/** One sweep resamples every atom once. */
export interface Sampler {
  /** Adds an estimate of each atom's probability to `sums`. */
  sweep(random: Random, sums?: Float64Array): void;
}

/** For each exactly-one argument, the atoms of which one is true. */
export function exactlyOneGroups({ mln, ids }: ProgramState): number[][] {
  if (!mln.predicates.some(({ exactlyOne }) => exactlyOne.includes(true))) return [];
  const marked = [...ids.keys()].filter((atom) => predicateOf(mln, ids[atom]).exactlyOne.includes(true));
  const groups = groupBy(marked, (atom) => {
    const predicate = predicateOf(mln, ids[atom]);
    return `${predicate.name} ${argumentsOf(predicate, ids[atom] - predicate.offset)
      .filter((_, i) => !predicate.exactlyOne[i])
      .join()}`;
  });
  return [...groups.values()];
}

export class Gibbs implements Sampler {
  private readonly singles: Int32Array;
  private readonly blocks: number[][];
  private readonly groups: number[][];

  /** The state must satisfy its hard clauses. */
  constructor(private readonly state: ProgramState) {
    const tied = state instanceof GroundState ? componentsOf(state, (clause) => state.hardness[clause] > 0) : [];
    const groups = exactlyOneGroups(state);
    const sizeOfGroup = new Map(groups.flatMap((group) => group.map((atom) => [atom, group.length])));
    this.blocks = tied.filter(
      (atoms) => atoms.length > 1 && atoms.length <= LARGEST_GIBBS_BLOCK && atoms.length !== sizeOfGroup.get(atoms[0]),
    );
    const inBlock = new Set(this.blocks.flat());
    this.groups = groups.filter(([atom]) => !inBlock.has(atom));
    const all = new Int32Array(state.ids.length).map((_, atom) => atom);
    this.singles =
      inBlock.size + sizeOfGroup.size === 0 ? all : all.filter((atom) => !inBlock.has(atom) && !sizeOfGroup.has(atom));
  }

  sweep(random: Random, sums?: Float64Array): void {
    for (let i = 0; i < this.singles.length; i++) this.update(this.singles[i], random, sums);
    for (const atoms of this.blocks) {
      const worlds = new Worlds(this.state, atoms);
      const { probabilities } = worlds.distribution();
      if (sums) worlds.addMarginals(probabilities, sums);
      worlds.moveTo(random.weighted(probabilities));
    }
    for (const atoms of this.groups) this.choose(atoms, random, sums);
  }

  /** The conditional probability is a less noisy estimate than the value drawn from it. */
  update(atom: number, random: Random, sums?: Float64Array): void {
    const { state } = this;
    const moves = 1 / (1 + Math.exp(state.flipCost(atom)));
    if (sums) sums[atom] += state.values[atom] === 1 ? 1 - moves : moves;
    if (random.next() < moves) state.flip(atom);
  }

  /** A group with no true atom has its true one in the evidence. */
  private choose(atoms: number[], random: Random, sums?: Float64Array): void {
    const { state } = this;
    const current = atoms.find((atom) => state.values[atom] === 1);
    if (current === undefined) return;
    state.flip(current);
    const costs = Float64Array.from(atoms, (atom) => state.flipCost(atom));
    const least = costs.reduce((a, b) => Math.min(a, b));
    const weights = costs.map((cost) => Math.exp(least - cost));
    const total = weights.reduce((a, b) => a + b);
    if (sums) atoms.forEach((atom, i) => (sums[atom] += weights[i] / total));
    state.flip(atoms[random.weighted(weights)]);
  }
}
