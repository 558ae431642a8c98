// Spreads the search for probable facts over tasks (docs/scale.md).
import { FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import type { Context } from '../parallel/runner.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import type { SearchLimits } from './candidate-search.js';
import { TASK_SOURCES } from './constants.js';
import { findCandidates } from './tasks.js';

export interface ProbableFacts {
  /** Distinct, and not among the training facts. */
  facts: FactList;
  probabilities: number[];
  /** As in `Candidates`. */
  rules: number[];
  /** Queries that were not asked. */
  passedOver: number;
}

/** Asks for tails, and then for the heads that this has not found. */
export async function probableFacts(
  applied: CalibratedRanker,
  relations: number[],

  { minProbability, leastKept, patience, seed }: SearchLimits & { seed: number },
  { runner }: Context,
): Promise<ProbableFacts> {
  const { evidence, scoring, typeRelation } = applied;
  const { candidateCount: entityCount, relationCount } = evidence;
  const found: ProbableFacts = { facts: new FactList(), probabilities: [], rules: [], passedOver: 0 };
  for (const side of [0, 1]) {
    const tasks = relations.flatMap((relation) => {
      const [parts, judge] = [applied.parts(relation), applied.judgeSpec(relation)];
      const sources = 1 + evidence.sourceCount(parts[side].directed);
      const due = sources / TASK_SOURCES;
      // Each task goes once over all entities, and asks again about the hubs that it meets, so their number must grow slowly.
      const count = Math.ceil(Math.min(due, 2 * Math.sqrt(due)));
      const bound = (i: number): number => Math.floor((i * entityCount) / count);
      return Array.from({ length: count }, (_, i) => ({
        relation,
        size: sources / count,
        input: { parts, judge, range: { side, from: bound(i), to: bound(i + 1) } },
      }));
    });
    const outputs = await runner.run(findCandidates, {
      label: `Finding new ${side === 0 ? 'tails' : 'heads'}`,
      graphs: [evidence, Graph.of(found.facts, entityCount, relationCount)],
      shared: { scoring, typeRelation, minProbability, leastKept, patience, seed },
      inputs: tasks.map(({ input }) => input),
      size: (_, i) => tasks[i].size,
    });
    outputs.forEach(({ heads, tails, probabilities, rules, passedOver }, i) => {
      heads.forEach((head, j) => found.facts.add(head, tasks[i].relation, tails[j]));
      for (const probability of probabilities) found.probabilities.push(probability);
      for (const value of rules) found.rules.push(value);
      found.passedOver += passedOver;
    });
  }
  return found;
}
