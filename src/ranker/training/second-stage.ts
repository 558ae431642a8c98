// Fits the second stage on facts that the first never saw (docs/ranking.md).
import { relationOf } from '../../graph/direction.js';
import { bestTreeCount, type Lists } from '../../optimize/boosting.js';
import { averaged } from '../../optimize/trees.js';
import type { Context } from '../../parallel/runner.js';
import { batchesOf } from '../../support/lists.js';
import { clamp } from '../../support/numeric.js';
import { Random } from '../../support/random.js';
import { BATCH_SHORTLISTS, FEWEST_SHORTLISTS, FOLDS, LEAST_STAGE_GAIN, WRONG_ROWS } from '../constants.js';
import type { Budgets, ForestBudget } from '../effort.js';
import type { Query } from '../features/rule-matcher.js';
import type { SecondStage } from '../model.js';
import type { RelationParts } from '../pair-scorer.js';
import { COLUMN_NAMES } from '../shortlist/columns.js';
import { joinLists } from '../shortlist/labelled-lists.js';
import { boostForest, drawShortlists } from '../tasks.js';
import type { HeldOut } from './hold-out.js';
import type { RankingSettings } from './relation-learner.js';
import { queryStream, trainingQueries } from './training-queries.js';

export async function shortlistsOf(
  parts: RelationParts[],
  { graph, labelled: facts }: HeldOut,
  {
    seed,
    constantRules,
    queryWork,
    linkedRate,
    shortlists,
    enoughShortlists,
    trained,
  }: RankingSettings & Budgets & { trained: (relation: number) => number },
  { runner }: Context,
): Promise<Lists> {
  const chosen = new Set(new Random(seed).permutation(facts.groupCount).subarray(0, shortlists));
  // Too few held-out queries are topped up with training facts that the first stage had no time for.
  const sparePerFact =
    Math.max(0, enoughShortlists - chosen.size) /
    (2 * parts.reduce((sum, [{ directed }]) => sum + graph.relationSize(relationOf(directed)), 0));
  const inputs = parts.flat().flatMap((model) => {
    const { directed } = model;
    const held = Array.from(
      facts.groupsOf(directed).filter((group) => chosen.has(group)),
      (group): Query => ({ source: facts.sourceOf(group), hidden: [] }),
    );
    const count = Math.floor(sparePerFact * graph.relationSize(relationOf(directed)));
    const spare =
      count > 0
        ? trainingQueries(
            graph,
            directed,
            { count, linkedRate, after: trained(relationOf(directed)) },
            queryStream(seed, directed),
          )
        : [];
    // An entity is asked about once. Otherwise the trees could learn its wrong candidates by heart.
    const asked = new Set(held.map(({ source }) => source));
    const fresh = spare.filter(({ source }) => asked.size < asked.add(source).size);
    return batchesOf([...held, ...fresh], BATCH_SHORTLISTS).map((queries) => ({ model, queries }));
  });
  const total = inputs.reduce((sum, { queries }) => sum + queries.length, 0);
  const leastRate = clamp(WRONG_ROWS.wholeLists / Math.max(1, total), WRONG_ROWS.least, 1);
  const batch = {
    label: 'Drawing shortlists',
    graphs: [graph, facts],
    shared: { scoring: { constantRules, queryWork }, seed, leastRate },
    inputs,
  };
  return joinLists(await runner.run(drawShortlists, { ...batch, size: ({ queries }) => queries.length }));
}

/** It has no trees where they would not surely help. */
export async function fitSecondStage(
  lists: Lists,
  seed: number,
  budget: ForestBudget,
  { runner }: Context,
): Promise<Omit<SecondStage, 'fittedOn'>> {
  const folds =
    lists.ends.length < FEWEST_SHORTLISTS
      ? 0
      : lists.ends.length < Math.min(1, budget.effort) * FOLDS.manyQueries
        ? FOLDS.ofFew
        : FOLDS.ofMany;
  const inputs = Array.from({ length: folds }, (_, fold) => fold);
  const runs = await runner.run(boostForest, {
    label: 'Learning the second stage',
    graphs: [],
    shared: { lists, seed, ...budget },
    inputs,
    size: () => 1,
  });
  return {
    columns: [...COLUMN_NAMES],
    ...averaged(
      runs.map(({ forest }) => forest),
      bestTreeCount(runs, LEAST_STAGE_GAIN),
    ),
  };
}
