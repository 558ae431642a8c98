// Every kind of work that can be spread over threads or machines. Inputs and outputs are plain data.
import { endianness } from 'node:os';
import { serialize } from 'node:v8';
import { type Queries, type Ranked, rankQueries } from '../evaluation/ranks.js';
import { relationOf } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { runChain, type SamplerName } from '../inference/chain.js';
import type { Compiled } from '../inference/engines.js';
import { type AtomExamples, AtomSampler, type RelationSample } from '../learning/atom-examples.js';
import { CalibrationSampler, type PairSample } from '../learning/calibration-sample.js';
import {
  type FittedRelation,
  type Pin,
  type RankingSettings,
  RelationLearner,
  type RelationPlan,
} from '../learning/relation-learner.js';
import type { Clause, WeightedClause } from '../logic/clause.js';
import { ClosedRuleMiner, type MinedRule, type MiningSettings } from '../mining/closed-rules.js';
import { type Candidates, CandidateSearch, type SearchLimits, type SearchRange } from '../scoring/candidate-search.js';
import type { RuleBody } from '../scoring/listed-rules.js';
import { MapScorer } from '../scoring/map-scorer.js';
import { PairScorer, type RelationParts } from '../scoring/pair-scorer.js';
import { type RelationModel, RuleScorer } from '../scoring/rule-scorer.js';
import { Random } from '../support/random.js';
import { packageVersion } from '../support/version.js';

/**
 * `prepare` runs once on each thread, and the function that it returns once for each task. A task's output depends only on
 * the graphs, the shared data and its input, never on which tasks came before, so any schedule gives the same result.
 */
export interface TaskKind<Shared, Input, Output> {
  name: string;
  prepare(graphs: Graph[], shared: Shared): (input: Input) => Output;
}

export const mineClosedRules: TaskKind<MiningSettings, number, MinedRule[]> = {
  name: 'mine closed rules',
  prepare([graph], settings) {
    const miner = new ClosedRuleMiner(graph, settings);
    return (relation) => miner.mine(relation);
  },
};

export const sampleAtoms: TaskKind<{ clauses: WeightedClause[]; seed: number }, RelationSample, AtomExamples> = {
  name: 'sample atoms',
  prepare([graph, falseFacts], { clauses, seed }) {
    const sampler = new AtomSampler(graph, falseFacts, clauses);
    return (sample) => sampler.sample(sample, new Random(seed, sample.relation));
  },
};

export const rankByMap: TaskKind<{ clauses: Clause[]; weights: Float64Array; top: number }, Queries, Ranked> = {
  name: 'rank by MAP',
  prepare([map, known], { clauses, weights, top }) {
    const scorer = new MapScorer(map, clauses, weights);
    return (queries) => rankQueries(scorer, known, queries, top);
  },
};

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

export const sampleCalibration: TaskKind<
  { constantRules: boolean; rate: number; seed: number },
  RelationParts,
  PairSample
> = {
  name: 'sample calibration',
  prepare([graph, heldOut], { constantRules, rate, seed }) {
    const scorer = new PairScorer(graph, constantRules);
    const sampler = new CalibrationSampler(scorer);
    return (parts) => {
      const relation = relationOf(parts[0].directed);
      const ends: [number[], number[]] = [[], []];
      heldOut.forEachEdge(parts[0].directed, (...pair) => pair.forEach((entity, side) => ends[side].push(entity)));
      scorer.use(parts);
      return { relation, ...sampler.sample(ends, rate, new Random(seed, relation)) };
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

export const findCandidates: TaskKind<
  SearchLimits & { constantRules: boolean; seed: number },
  { parts: RelationParts; range: SearchRange },
  Candidates
> = {
  name: 'find candidates',
  prepare([graph, settled], { constantRules, seed, ...limits }) {
    const scorer = new PairScorer(graph, constantRules);
    const search = new CandidateSearch(scorer, settled, limits);
    return ({ parts, range }) => {
      scorer.use(parts);
      return search.find(range, new Random(seed, parts[range.side].directed, range.from));
    };
  },
};

export const sampleChain: TaskKind<
  { compiled: Compiled; method: SamplerName; samples: number; seed: number },
  number,
  Float64Array
> = {
  name: 'sample chain',
  prepare(_graphs, { compiled, method, samples, seed }) {
    return (chain) => runChain(compiled, method, samples, new Random(seed, chain));
  },
};

export const TASK_KINDS: TaskKind<unknown, never, unknown>[] = [
  mineClosedRules,
  sampleAtoms,
  rankByMap,
  prepareRelation,
  fitRelation,
  rankByRules,
  sampleCalibration,
  viewPairs,
  findCandidates,
  sampleChain,
];

/** Tasks and their outputs pass only between processes that agree in this: the release, and how values become bytes. */
export function taskVersion(): string {
  return `${packageVersion()}+${endianness().toLowerCase()}${serialize(null)[1]}`;
}
