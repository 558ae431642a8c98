import type { ProgramState } from './program-state.js';

/** The worlds of some atoms, all others staying as they are. Bit `i` of a world is set where `atoms[i]` differs from now. */
export class Worlds {
  /** Each world's cost over the present one's. It is `Infinity` unless the world breaks the fewest hard clauses. */
  readonly costs: Float64Array;
  readonly best: number;

  /** A Gray code visits every world with one flip each, and the state ends as it began. */
  constructor(
    private readonly state: ProgramState,
    private readonly atoms: ArrayLike<number>,
  ) {
    const costs = (this.costs = new Float64Array(2 ** atoms.length));
    const hard = new Float64Array(costs.length);
    const { cost, hardViolations } = state;
    let best = 0;
    for (let step = 1; step < costs.length; step++) {
      const world = step ^ (step >> 1);
      state.flip(atoms[31 - Math.clz32(step & -step)]);
      costs[world] = state.cost - cost;
      hard[world] = state.hardViolations - hardViolations;
      if ((hard[world] - hard[best] || costs[world] - costs[best] + 1e-9) < 0) best = world;
    }
    state.flip(atoms[atoms.length - 1]);
    for (let world = 0; world < costs.length; world++) if (hard[world] > hard[best]) costs[world] = Infinity;
    this.best = best;
  }

  moveTo(world: number): void {
    for (let i = 0; i < this.atoms.length; i++) if (world & (1 << i)) this.state.flip(this.atoms[i]);
  }

  /** Each world's probability, and the log of their summed weight over the present world's. */
  distribution(): { probabilities: Float64Array; logTotal: number } {
    const least = this.costs[this.best];
    const weights = this.costs.map((cost) => Math.exp(least - cost));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return { probabilities: weights.map((weight) => weight / total), logTotal: Math.log(total) - least };
  }

  /** Adds each atom's probability of being true to its place in `into`. */
  addMarginals(probabilities: Float64Array, into: Float64Array): void {
    for (let i = 0; i < this.atoms.length; i++) {
      const atom = this.atoms[i];
      for (let world = 0; world < probabilities.length; world++) {
        if (((world >> i) & 1) !== this.state.values[atom]) into[atom] += probabilities[world];
      }
    }
  }
}
