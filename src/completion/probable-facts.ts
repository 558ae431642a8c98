// Spreads the search for probable facts over tasks (docs/scale.md).
import { FactMap } from '../graph/fact-map.js';
import type { Context } from '../parallel/runner.js';
import { askedSide } from '../ranker/explain/rule-counts.js';
import type { CalibratedRanker, ScoredFact } from './calibrated-ranker.js';
import { TASK_SOURCES, TUNING } from './constants.js';
import type { SearchLimits } from './table/candidate-search.js';
import { findCandidates } from './tasks.js';

export interface ProbableFacts {
  /** Distinct, and not in the evidence. */
  found: ScoredFact[];
  /** Queries that were not asked. */
  passedOver: number;
}

export async function probableFacts(
  applied: CalibratedRanker,
  relations: number[],
  { minProbability, leastKept, patience, seed }: SearchLimits & { seed: number },
  { runner }: Context,
): Promise<ProbableFacts> {
  const { evidence, scoring, typeRelation } = applied;
  const tasks = relations.flatMap((relation) => {
    const [parts, calibration] = [applied.parts(relation), applied.partOf(relation)];
    // A lower threshold takes candidates for which the table has no rows.
    const asked = leastKept >= TUNING.leastShare ? applied.asked.get(relation) : undefined;
    return (calibration.version === 3 ? [askedSide(evidence, relation)] : [0, 1]).flatMap((side) => {
      const sources = 1 + evidence.sourceCount(parts[side].directed);
      const due = sources / TASK_SOURCES;
      // Each task goes once over all entities, and asks again about the hubs that it meets, so their number must grow slowly.
      const count = Math.ceil(Math.min(due, 2 * Math.sqrt(due)));
      const bound = (i: number): number => Math.floor((i * evidence.candidateCount) / count);
      return Array.from({ length: count }, (_, i) => ({
        relation,
        size: sources / count,
        input: { parts, calibration, range: { side, from: bound(i), to: bound(i + 1), asked } },
      }));
    });
  });
  const outputs = await runner.run(findCandidates, {
    label: 'Finding new facts',
    graphs: [evidence],
    shared: { scoring, typeRelation, minProbability, leastKept, patience, seed },
    inputs: tasks.map(({ input }) => input),
    size: (_, i) => tasks[i].size,
  });
  const seen = new FactMap<true>();
  const found = outputs
    .flatMap((output, i) =>
      output.found.map(({ head, tail, probability, rule }): ScoredFact => ({
        fact: [head, tasks[i].relation, tail],
        prior: probability,
        rule,
        ranker: applied,
      })),
    )
    .filter(({ fact }) => !seen.get(...fact) && (seen.set(...fact, true), true));
  return { found, passedOver: outputs.reduce((sum, { passedOver }) => sum + passedOver, 0) };
}
