// A sample of the absent atoms that some clause concludes. They are what speaks against a rule, and random atoms would hardly meet one.
import type { World } from '../graph/world.js';
import type { Clause } from '../rules/clause.js';
import { Join, WorkMeter } from '../rules/join.js';
import { countBy } from '../support/lists.js';
import type { Random } from '../support/random.js';
import { CONCLUSIONS } from './constants.js';

export interface SampledAtom {
  head: number;
  tail: number;
  /** How many atoms it stands for. */
  weight: number;
}

/**
 * Takes heads in a random order while the work lasts. Each clause gets an equal share of the `count`, so a rare one is not
 * lost beside a prolific one, and an atom weighs the inverse of its chance to be drawn (Horvitz and Thompson 1952).
 */
export function concludedAtoms(
  world: World,
  clauses: readonly Clause[],
  relation: number,
  count: number,
  random: Random,
): SampledAtom[] {
  const [meter, { entityCount }] = [new WorkMeter(), world.evidence];
  const conclusions = clauses.flatMap((clause) =>
    clause.head
      .filter((atom) => atom.relation === relation)
      .map((atom) => ({
        atom,
        pairs: [] as number[],
        join: new Join(world, clause, { present: clause.body, absent: clause.head, given: [atom.head] }, meter),
      })),
  );
  let heads = 0;
  for (const head of conclusions.length > 0 ? random.permutation(entityCount) : []) {
    if (meter.rows > CONCLUSIONS.work) break;
    heads++;
    for (const { atom, join, pairs } of conclusions) {
      const tails = new Set<number>();
      if (join.bind(atom.head, head)) join.run((slots) => tails.add(slots[atom.tail]));
      for (const tail of tails) pairs.push(head * entityCount + tail);
    }
  }
  const chances = new Map<number, number>();
  const share = Math.max(CONCLUSIONS.fewest, count / conclusions.length);
  for (const { pairs } of conclusions) for (const pair of pairs) countBy(chances, pair, share / pairs.length);
  return [...chances]
    .filter(([, chance]) => random.next() < chance)
    .map(([pair, chance]) => ({
      head: Math.floor(pair / entityCount),
      tail: pair % entityCount,
      weight: entityCount / heads / Math.min(1, chance),
    }));
}
