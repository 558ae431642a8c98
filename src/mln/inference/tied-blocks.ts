// Atoms that hard clauses tie together can only move together. A block is a whole set of tied atoms, or those of them that
// mention one element, or two: moving an item to another group takes the first, and swapping two seats the second. Its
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
        if (this.solutions(family[0])) this.families.push(family);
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
    for (const family of this.families)
      for (const atoms of family)
        this.resample(random.next() < 0.5 ? atoms : [...new Set([...atoms, ...random.pick(family)])], random);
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
          let [free, last] = [0, 0];
          for (const own of clause) {
            if (set[own >> 1] === (own & 1)) free = 2;
            else if (set[own >> 1] < 0) [free, last] = [free + 1, own];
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
    const [watching, units] = [Array.from({ length: 2 * atoms.length }, (): number[][] => []), [] as number[]];
    atoms.forEach((atom, place) => (places[atom] = place));
    seen.clear();
    for (const atom of atoms) {
      for (let i = occurrences.starts[atom]; i < occurrences.starts[atom + 1]; i++) {
        const clause = occurrences.items[i] >> 1;
        if (hardness[clause] === 0 || !seen.add(clause)) continue;
        let own: number[] | undefined = [];
        for (let at = network.starts[clause]; own && at < network.starts[clause + 1]; at++) {
          const literal = network.literals[at];
          if (places[literal >> 1] >= 0) own.push(2 * places[literal >> 1] + (literal & 1));
          else if (values[literal >> 1] === (literal & 1)) own = undefined;
        }
        if (own?.length === 1) units.push(own[0]);
        else if (own) for (const literal of own) watching[literal].push(own);
      }
    }
    for (const atom of atoms) places[atom] = -1;
    return [watching, units];
  }

  private resample(atoms: number[], random: Random): void {
    const { state } = this;
    const all = this.solutions(atoms);
    if (!all || all.length === 1) return;
    const flip = (own: number[]): number => (own.forEach((atom) => state.flip(atom)), state.cost);
    const costs = Float64Array.from(all, (own) => flip(own) - flip(own));
    const least = Math.min(...costs);
    flip(all[random.weighted(costs.map((cost) => Math.exp(least - cost)))]);
  }
}
