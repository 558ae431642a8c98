// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import { type Queries, type Ranked, rankQueries } from '../evaluation/ranks.js';
import { boost, type Boosted, type Lists } from '../optimize/boosting.js';
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import type { WeightedClause } from '../rules/clause.js';
import { Random } from '../support/random.js';
import { type Aggregation, ConfidenceScorer } from './confidences/confidence-scorer.js';
import { BOOSTING, CAREFUL_BOOSTING, FOLDS } from './constants.js';
import type { ForestBudget } from './effort.js';
import type { RuleBody } from './features/listed-rules.js';
import type { Query } from './features/rule-matcher.js';
import { PairScorer, type RelationParts } from './pair-scorer.js';
import { type RelationModel, RuleScorer, type Scoring } from './rule-scorer.js';
import { type LabelledLists, labelledLists } from './shortlist/labelled-lists.js';
import {
  type FittedRelation,
  type Pin,
  type RankingSettings,
  type RelationBudget,
  RelationLearner,
  type RelationPlan,
} from './training/relation-learner.js';

export const prepareRelation: TaskKind<
  RankingSettings,
  { relation: number; budget: RelationBudget; given?: RuleBody[][] },
  RelationPlan[]
> = {
  name: 'prepare relation',
  prepare([graph], settings) {
    const learner = new RelationLearner(graph, settings);
    return ({ relation, budget, given }) => learner.prepare(relation, budget, given);
  },
};

export const fitRelation: TaskKind<
  RankingSettings & { shared: Float64Array },
  { plan: Omit<RelationPlan, 'sample'>; pins: Pin[] },
  FittedRelation
> = {
  name: 'fit relation',
  prepare([graph], settings) {
    const learner = new RelationLearner(graph, settings);
    return ({ plan, pins }) => learner.fit(plan, pins, settings.shared);
  },
};

export const rankByRules: TaskKind<{ scoring: Scoring; top: number }, Queries & { model: RelationModel }, Ranked> = {
  name: 'rank by rules',
  prepare([graph, known], { scoring, top }) {
    const scorer = new RuleScorer(graph, scoring);
    let model: RelationModel | undefined;
    return (queries) => {
      // Batches of one directed relation bring copies of the same model, whose priors are then worked out only once.
      if (model?.directed !== queries.directed) model = queries.model;
      return rankQueries(scorer.use(model), known, queries, top);
    };
  },
};

export const rankByConfidences: TaskKind<
  { aggregation: Aggregation; top: number },
  Queries & { clauses: WeightedClause[] },
  Ranked
> = {
  name: 'rank by confidences',
  prepare([graph, known], { aggregation, top }) {
    return (queries) =>
      rankQueries(new ConfidenceScorer(graph, queries.directed, queries.clauses, aggregation), known, queries, top);
  },
};

export const describePairs: TaskKind<
  { scoring: Scoring; isThorough?: boolean },
  { parts: RelationParts; heads: Int32Array; tails: Int32Array },
  Float64Array
> = {
  name: 'describe pairs',
  prepare([graph, known], { scoring, isThorough }) {
    const scorer = new PairScorer(graph, scoring);
    return ({ parts, heads, tails }) => scorer.use(parts).features([heads, tails], isThorough ? known : undefined);
  },
};

export const drawShortlists: TaskKind<
  { scoring: Scoring; seed: number; leastRate: number },
  { model: RelationModel; queries: Query[] },
  LabelledLists
> = {
  name: 'draw shortlists',
  prepare([graph, heldOut], { scoring, ...sampling }) {
    const scorer = new RuleScorer(graph, scoring);
    return ({ model, queries }) => labelledLists(scorer.use(model), heldOut, queries, sampling);
  },
};

export const boostForest: TaskKind<{ lists: Lists; seed: number } & ForestBudget, number, Boosted> = {
  name: 'boost forest',
  prepare(_graphs, { lists, seed, effort, leaves, depth }) {
    const usual = lists.ends.length < Math.min(1, effort) * FOLDS.manyQueries ? CAREFUL_BOOSTING : BOOSTING;
    const settings = {
      ...usual,
      leaves,
      depth,
      trees: Math.round(usual.trees * effort),
      rate: usual.rate / Math.sqrt(effort),
      patience: Math.round(usual.patience * effort),
    };
    return (fold) => boost(lists, (list) => list % FOLDS.parts === fold, settings, new Random(seed, fold));
  },
};

export const RANKER_TASKS: AnyTaskKind[] = [
  prepareRelation,
  fitRelation,
  drawShortlists,
  boostForest,
  rankByRules,
  rankByConfidences,
  describePairs,
];
