// Fits the second stage on facts that the first never saw (docs/ranking.md).
import { bestTreeCount, type Lists } from '../../optimize/boosting.js';
import { averaged } from '../../optimize/trees.js';
import type { Context } from '../../parallel/runner.js';
import { batchesOf } from '../../support/lists.js';
import { clamp } from '../../support/numeric.js';
import { Random } from '../../support/random.js';
import {
  BATCH_SHORTLISTS,
  FEWEST_SHORTLISTS,
  FOLDS,
  LEAST_STAGE_GAIN,
  MOST_SHORTLISTS,
  WRONG_ROWS,
} from '../constants.js';
import type { SecondStage } from '../model.js';
import type { RelationParts } from '../pair-scorer.js';
import { COLUMN_NAMES } from '../shortlist/columns.js';
import { joinLists } from '../shortlist/labelled-lists.js';
import { boostForest, drawShortlists } from '../tasks.js';
import type { HeldOut } from './hold-out.js';

export async function shortlistsOf(
  parts: RelationParts[],
  { graph, facts }: HeldOut,
  { seed, constantRules }: { seed: number; constantRules: boolean },
  { runner }: Context,
): Promise<Lists> {
  const chosen = new Set(new Random(seed).permutation(facts.groupCount).subarray(0, MOST_SHORTLISTS));
  const inputs = parts.flat().flatMap((model) => {
    const sources = facts
      .groupsOf(model.directed)
      .filter((group) => chosen.has(group))
      .map((group) => facts.sourceOf(group));
    return batchesOf(sources, BATCH_SHORTLISTS).map((batch) => ({ model, sources: batch }));
  });
  const leastRate = clamp(WRONG_ROWS.wholeLists / Math.max(1, chosen.size), WRONG_ROWS.least, 1);
  const batch = {
    label: 'Drawing shortlists',
    graphs: [graph, facts],
    shared: { constantRules, seed, leastRate },
    inputs,
  };
  return joinLists(await runner.run(drawShortlists, { ...batch, size: ({ sources }) => sources.length }));
}

/** It has no trees where they would not surely help. */
export async function fitSecondStage(
  lists: Lists,
  seed: number,
  { runner }: Context,
): Promise<Omit<SecondStage, 'fittedOn'>> {
  const folds =
    lists.ends.length < FEWEST_SHORTLISTS ? 0 : lists.ends.length < FOLDS.manyQueries ? FOLDS.ofFew : FOLDS.ofMany;
  const inputs = Array.from({ length: folds }, (_, fold) => fold);
  const runs = await runner.run(boostForest, {
    label: 'Learning the second stage',
    graphs: [],
    shared: { lists, seed },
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
