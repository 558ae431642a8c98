// Which facts and how many slots of each relation go into the candidate table.
import { typeRelationOf } from '../graph/type-relation.js';
import type { Batch } from '../parallel/runner.js';
import type { AppliedRanker } from '../ranker/applied-ranker.js';
import { askedSide } from '../ranker/explain/rule-counts.js';
import type { Training } from '../ranker/training/learn-ranker.js';
import { evenSample } from '../support/lists.js';
import { clamp } from '../support/numeric.js';
import { Random } from '../support/random.js';
import type { PlannedRelation } from './calibration/estimate.js';
import { TABLE } from './constants.js';
import { idsOf } from './review/decisions.js';
import type { Common, TableInput } from './tasks.js';

export interface TablePlan {
  relations: (PlannedRelation & { id: number })[];
  batch: Batch<Common, TableInput>;
}

/** `effort` scales the budgets. With the `training`, some facts that it held out get rows too. */
export function planTable(applied: AppliedRanker, seed: number, effort: number, training?: Training): TablePlan {
  const { evidence, names, scoring } = applied;
  const ids = Array.from(names.relations, (_, id) => id).filter(
    (id) => evidence.relationSize(id) > 0 && !applied.walked.valueRelations.has(id),
  );
  const roots = ids.reduce((sum, id) => sum + Math.sqrt(evidence.relationSize(id)), 0);
  const planned = ids.map((id) => {
    const [relation, all] = [names.relations.name(id), evidence.facts(id)];
    // By the root of their sizes, so that a small relation is not starved.
    const budget = Math.ceil(
      effort * clamp((TABLE.rows.total * Math.sqrt(all.size)) / roots, TABLE.rows.least, TABLE.rows.most),
    );
    const drawn = new Random(seed, id).sample(
      new Int32Array(all.size).map((_, i) => i),
      budget,
    );
    const facts = Array.from(drawn, (i) => [all.head(i), all.tail(i)]);
    const rehearsed = facts.length;
    const own = training?.names.relations.find(relation) ?? -1;
    if (training && own >= 0) {
      const [heldOut, taken] = [training.unseen.facts(own), new Set(facts.map(String))];
      for (const i of evenSample(
        new Int32Array(heldOut.size).map((_, at) => at),
        Math.ceil(TABLE.heldOutShare * budget),
      )) {
        const fact = idsOf(names, training.names.fact(heldOut.head(i), own, heldOut.tail(i)));
        if (fact && !taken.has(String([fact[0], fact[2]]))) facts.push([fact[0], fact[2]]);
      }
    }
    const isHeldOut = facts.map(([head, tail]) => {
      const fact = training && idsOf(training.names, names.fact(head, id, tail));
      return !!training && (!fact || training.unseen.has(...fact));
    });
    const [heads, tails] = [0, 1].map((end) => Int32Array.from(facts, (fact) => fact[end]));
    return {
      relation: { id, relation, size: all.size, side: askedSide(evidence, id), rehearsed, isHeldOut },
      input: { parts: applied.parts(id), heads, tails, budget },
    };
  });
  return {
    relations: planned.map(({ relation }) => relation),
    batch: {
      label: 'Estimating what is missing',
      graphs: [evidence],
      shared: { scoring, typeRelation: typeRelationOf(evidence, names), seed },
      inputs: planned.map(({ input }) => input),
      size: ({ heads }) => heads.length,
    },
  };
}
