// Atoms that hard clauses tie together can only move together. A block is a whole set of tied atoms, or those of them that
// mention one element, or a few: moving an item to another group takes the first, and swapping two seats the second. Its
// solutions are listed by unit propagation. Blocks do not depend on the world, so drawing among the solutions is a Gibbs step.
import { groupBy } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';
import type { Random } from '../../support/random.js';
import { TIED } from '../constants.js';
import { argumentsOf, predicateOf } from '../language/mln.js';
import { componentsOf } from './components.js';
import { exactlyOneGroups } from './gibbs.js';
import type { GroundState } from './ground-state.js';

export class TiedBlocks {
  /** Sets whose solutions can all be listed. */
  readonly whole: number[][] = [];
  /** For each other set and each domain: the atoms that mention each element. */
  readonly families: number[][][] = [];
  /** For each family, how often an element moves together with others, and with how many. */
  private readonly companies: { rate: number; others: number }[] = [];
  /** By atom, once it has been in a block: its soft clauses. */
  private readonly softClauses: (number[] | undefined)[] = [];
  private readonly places: Int32Array;
  private readonly seen: Marks;

  /** The state must satisfy its hard clauses. Sets of up to `least` atoms, and plain exactly-one groups, are left out. */
  constructor(
    private readonly state: GroundState,
    least: number,
  ) {
    const { mln, ids } = state;
    this.places = new Int32Array(ids.length).fill(-1);
    this.seen = new Marks(state.clauseCount);
    const groupSizes = new Map(exactlyOneGroups(state).flatMap((group) => group.map((atom) => [atom, group.length])));
    for (const atoms of componentsOf(state, (clause) => state.hardness[clause] > 0)) {
      if (atoms.length <= least || atoms.length === groupSizes.get(atoms[0])) continue;
      if (this.solutions(atoms)) {
        this.whole.push(atoms);
        continue;
      }
      const mentions = atoms.flatMap((atom) => {
        const predicate = predicateOf(mln, ids[atom]);
        return argumentsOf(predicate, ids[atom] - predicate.offset).map((element, i) => ({
          atom,
          element,
          domain: predicate.domains[i],
        }));
      });
      for (const own of groupBy(mentions, ({ domain }) => domain).values()) {
        const family = Array.from(groupBy(own, ({ element }) => element).values(), (some) => [
          ...new Set(some.map(({ atom }) => atom)),
        ]);
        const alone = this.solutions(family[0]);
        if (!alone) continue;
        this.families.push(family);
        const isStuck = alone.length === 1;
        const affordsMore = isStuck && this.solutions([...new Set(family.slice(0, 1 + TIED.others).flat())]);
        this.companies.push({ rate: isStuck ? TIED.stuckRate : TIED.pairRate, others: affordsMore ? TIED.others : 1 });
      }
    }
  }

  /** About the work of one sweep, in steps of sampling. */
  get work(): number {
    const { starts } = this.state.occurrences;
    return (
      TIED.workPerOccurrence *
      [...this.whole, ...this.families.flat()].flat().reduce((sum, atom) => sum + starts[atom + 1] - starts[atom], 0)
    );
  }

  sweep(random: Random): void {
    for (const atoms of this.whole) this.resample(atoms, random);
    this.families.forEach((family, i) => {
      const { rate, others } = this.companies[i];
      for (const atoms of family) {
        const joined = Array.from({ length: random.next() < rate ? others : 0 }, () => random.pick(family));
        this.resample([...new Set(atoms.concat(...joined))], random);
      }
    });
  }

  /** Each solution as the atoms that it would flip. Nothing if there are too many, which depends only on the atoms outside. */
  solutions(atoms: number[]): number[][] | undefined {
    if (atoms.length > TIED.mostAtoms) return undefined;
    const { values } = this.state;
    const [watching, units] = this.clausesOn(atoms);
    const [set, trail, found] = [new Int8Array(atoms.length).fill(-1), [] as number[], [] as number[][]];
    const assume = (first: number): boolean => {
      for (const queue = [first]; queue.length > 0;) {
        const literal = queue.pop() as number;
        if (set[literal >> 1] >= 0) {
          if (set[literal >> 1] !== (literal & 1)) return false;
          continue;
        }
        set[literal >> 1] = literal & 1;
        trail.push(literal >> 1);
        for (const clause of watching[literal ^ 1]) {
          let free = 0;
          let last = 0;
          for (let i = 0; i < clause.length && free < 2; i++) {
            const value = set[clause[i] >> 1];
            if (value === (clause[i] & 1)) free = 2;
            else if (value < 0) {
              free++;
              last = clause[i];
            }
          }
          if (free === 0) return false;
          if (free === 1) queue.push(last);
        }
      }
      return true;
    };
    let steps = TIED.steps;
    const branch = (from: number): void => {
      const place = set.indexOf(-1, from);
      if (place < 0) return void found.push(atoms.filter((atom, i) => values[atom] !== set[i]));
      for (let value = 0; value < 2 && --steps > 0; value++) {
        const { length } = trail;
        if (assume(2 * place + value)) branch(place + 1);
        while (trail.length > length) set[trail.pop() as number] = -1;
      }
    };
    if (units.every(assume)) branch(0);
    return steps > 0 && found.length > 0 ? found : undefined;
  }

  /** The hard clauses that no atom outside satisfies, by each literal of theirs; and the literals that stand alone. */
  private clausesOn(atoms: number[]): [watching: number[][][], units: number[]] {
    const { places, seen } = this;
    const { occurrences, network, values, hardness } = this.state;
    const { literals } = network;
    const [watching, units]: [number[][][], number[]] = [[], []];
    for (let i = 0; i < 2 * atoms.length; i++) watching.push([]);
    atoms.forEach((atom, place) => (places[atom] = place));
    seen.clear();
    for (const atom of atoms) {
      for (let i = occurrences.starts[atom]; i < occurrences.starts[atom + 1]; i++) {
        const clause = occurrences.items[i] >> 1;
        if (hardness[clause] === 0 || !seen.add(clause)) continue;
        const first = network.starts[clause];
        const end = network.starts[clause + 1];
        let at = first;
        while (at < end && (places[literals[at] >> 1] >= 0 || values[literals[at] >> 1] !== (literals[at] & 1))) at++;
        if (at < end) continue;
        const own: number[] = [];
        for (at = first; at < end; at++)
          if (places[literals[at] >> 1] >= 0) own.push(2 * places[literals[at] >> 1] + (literals[at] & 1));
        if (own.length === 1) units.push(own[0]);
        else for (const literal of own) watching[literal].push(own);
      }
    }
    for (const atom of atoms) places[atom] = -1;
    return [watching, units];
  }

  private resample(atoms: number[], random: Random): void {
    const { state } = this;
    const all = this.solutions(atoms);
    if (!all || all.length === 1) return;
    const costs = Float64Array.from(all, (flips) => this.costOf(flips));
    const least = Math.min(...costs);
    for (const atom of all[random.weighted(costs.map((cost) => Math.exp(least - cost)))]) state.flip(atom);
  }

  /** What flipping these would add. Every solution satisfies the hard clauses, which are most, so only the soft are read. */
  costOf(flips: number[]): number {
    const { places, seen } = this;
    const { occurrences, network, values, hardness, weights, trueCounts } = this.state;
    let cost = 0;
    seen.clear();
    for (const atom of flips) places[atom] = 0;
    for (const atom of flips) {
      this.softClauses[atom] ??= Array.from(
        occurrences.items.subarray(occurrences.starts[atom], occurrences.starts[atom + 1]),
        (item) => item >> 1,
      ).filter((clause) => hardness[clause] === 0);
      for (const clause of this.softClauses[atom]) {
        if (!seen.add(clause)) continue;
        let holds = false;
        for (let at = network.starts[clause]; !holds && at < network.starts[clause + 1]; at++) {
          const literal = network.literals[at];
          holds = (values[literal >> 1] === (literal & 1)) === places[literal >> 1] < 0;
        }
        cost += weights[clause] * (Number(trueCounts[clause] > 0) - Number(holds));
      }
    }
    for (const atom of flips) places[atom] = -1;
    return cost;
  }
}
