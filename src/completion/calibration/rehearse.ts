// Probabilities from rehearsal (docs/probabilities.md): hide recorded facts in turn, learn which candidate is the missing
// answer, and compare the hidden facts with the absent candidates to see how much each relation lacks.
import { classification, type ReliabilityBin } from '../../evaluation/classification.js';
import { typeRelationOf } from '../../graph/type-relation.js';
import { fitLogistic } from '../../optimize/logistic.js';
import type { Context } from '../../parallel/runner.js';
import type { AppliedRanker } from '../../ranker/applied-ranker.js';
import { clamp, rounded } from '../../support/numeric.js';
import { counted } from '../../support/wording.js';
import { CHANCE_PRIOR, REHEARSAL } from '../constants.js';
import { countAbsent, hideFacts } from '../tasks.js';
import { cellOf, CELLS, CHANCE_FEATURES, endEvidence, factEvidence } from './evidence.js';
import type { HiddenFacts } from './hide-in-turn.js';
import { type CellCounts, estimateRelation, usualRate } from './missing-rate.js';
import type { Rehearsal, RelationRehearsal } from './rehearsed.js';

/** `effort` scales the budgets of facts and slots. */
export async function rehearse(
  applied: AppliedRanker,
  seed: number,
  effort: number,
  { runner, progress }: Context,
): Promise<Rehearsal> {
  const { evidence: graph, names, scoring } = applied;
  const relations = Array.from(names.relations, (_, id) => id).filter(
    (id) => graph.relationSize(id) > 0 && !applied.walked.valueRelations.has(id),
  );
  const sizes = relations.map((id) => graph.relationSize(id));
  const [facts, slots] = [REHEARSAL.facts, REHEARSAL.slots].map((budget) => shareOut(sizes, budget, effort));
  const common = { graphs: [graph], shared: { scoring, typeRelation: typeRelationOf(graph, names), seed } };

  const hidden = await runner.run(hideFacts, {
    ...common,
    label: 'Rehearsing',
    inputs: relations.map((id, i) => ({ parts: applied.parts(id), count: facts[i] })),
    size: (_, i) => Math.min(facts[i], sizes[i]),
  });
  const weights = fitLogistic(
    hidden.flatMap(({ examples }) => examples),
    CHANCE_PRIOR,
  );
  const chances = relations.map((_, i) => weights.slice(2 * i, 2 * i + 2));
  const censuses = await runner.run(countAbsent, {
    ...common,
    label: 'Looking for gaps',
    inputs: relations.map((id, i) => ({ parts: applied.parts(id), chance: chances[i], budget: slots[i], effort })),
    size: (_, i) => Math.min(slots[i], sizes[i]),
  });

  const tallies = hidden.map((own, i) => ({ ...tally(own, chances[i], sizes[i]), ...censuses[i] }));
  const usual = usualRate(tallies);
  const rows = tallies.map((counts, i): RelationRehearsal => {
    const estimate = estimateRelation(counts, usual);
    const missingPerRecorded = rounded(
      estimate.lacking.reduce((sum, rate, state) => sum + rate * counts.stateShares[state], 0),
    );
    return {
      relation: names.relations.name(relations[i]),
      chance: chances[i],
      ...estimate,
      missingPerRecorded,
      rehearsed: hidden[i].ends.length,
      found: counts.found,
    };
  });
  const recorded = sizes.reduce((sum, size) => sum + size, 0);
  if (recorded < REHEARSAL.fewestFacts)
    progress.warn(
      `The graph has only ${counted(recorded, 'fact')}, too few to rehearse on, so the probabilities are cautious and rough.`,
    );
  const missing = rows.reduce((sum, row, i) => sum + row.missingPerRecorded * sizes[i], 0);
  return {
    completeness: rounded(recorded / (recorded + missing || 1)) || 1,
    chance: weights[weights.length - 1],
    relations: rows,
    reliability: reliabilityOf(hidden, chances),
  };
}

/** By the root of their sizes, so that a small relation is not starved. */
function shareOut(sizes: number[], { total, least, most }: typeof REHEARSAL.facts, effort: number): number[] {
  const sum = sizes.reduce((all, size) => all + Math.sqrt(size), 0);
  return sizes.map((size) => Math.ceil(effort * clamp((total * Math.sqrt(size)) / sum, least, most)));
}

function tally(
  { ends }: HiddenFacts,
  chance: number[][],
  size: number,
): Pick<CellCounts, 'recorded' | 'standsFor'> & { found: number; stateShares: number[] } {
  const own = { recorded: new Float64Array(CELLS), standsFor: size / ends.length, found: 0, stateShares: [0, 0, 0] };
  for (const pair of ends) {
    const both = pair.map(({ features, known, odds }, side) => endEvidence(chance[side], features, known, odds));
    const evidence = factEvidence(both);
    if (cellOf(evidence) >= 0) own.recorded[cellOf(evidence)] += own.standsFor;
    if (pair[evidence.side].isFirst && both[evidence.side].chance >= 0.5) own.found++;
    own.stateShares[evidence.state] += 1 / ends.length;
  }
  return own;
}

function reliabilityOf(hidden: HiddenFacts[], chances: number[][][]): ReliabilityBin[] {
  const byLabel: number[][] = [[], []];
  hidden.forEach(({ examples }, i) =>
    examples.forEach(({ rows, labels, weights }, side) =>
      labels.forEach((label, row) => {
        if (weights[row] === 1)
          byLabel[label].push(
            endEvidence(chances[i][side], rows.slice(row * CHANCE_FEATURES, (row + 1) * CHANCE_FEATURES), 0, 1).chance,
          );
      }),
    ),
  );
  return classification(byLabel[1], byLabel[0]).reliability.map(({ predicted, observed, facts }) => ({
    predicted: rounded(predicted),
    observed: rounded(observed),
    facts,
  }));
}
