// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import { type Queries, type Ranked, rankQueries } from '../evaluation/ranks.js';
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import type { RuleBody } from './features/listed-rules.js';
import { PairScorer, type RelationParts } from './pair-scorer.js';
import { type RelationModel, RuleScorer } from './rule-scorer.js';
import {
  type FittedRelation,
  type Pin,
  type RankingSettings,
  RelationLearner,
  type RelationPlan,
} from './training/relation-learner.js';

export const prepareRelation: TaskKind<RankingSettings, { relation: number; given?: RuleBody[][] }, RelationPlan[]> = {
  name: 'prepare relation',
  prepare([graph], settings) {
    const learner = new RelationLearner(graph, settings);
    return ({ relation, given }) => learner.prepare(relation, given);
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

export const rankByRules: TaskKind<
  { constantRules: boolean; top: number },
  Queries & { model: RelationModel },
  Ranked
> = {
  name: 'rank by rules',
  prepare([graph, known], { constantRules, top }) {
    const scorer = new RuleScorer(graph, constantRules);
    let model: RelationModel | undefined;
    return (queries) => {
      // Batches of one directed relation bring copies of the same model, whose priors are then worked out only once.
      if (model?.directed !== queries.directed) model = queries.model;
      return rankQueries(scorer.use(model), known, queries, top);
    };
  },
};

export const viewPairs: TaskKind<
  { constantRules: boolean },
  { parts: RelationParts; heads: Int32Array; tails: Int32Array },
  Float64Array
> = {
  name: 'view pairs',
  prepare([graph], { constantRules }) {
    const scorer = new PairScorer(graph, constantRules);
    return ({ parts, heads, tails }) => scorer.use(parts).views([heads, tails]);
  },
};

export const RANKER_TASKS: AnyTaskKind[] = [prepareRelation, fitRelation, rankByRules, viewPairs];
