// Every kind of work that can be spread over threads. Inputs and outputs are plain data.
import { type Queries, type Ranked, rankQueries } from '../evaluation/ranks.js';
import type { Graph } from '../graph/graph.js';
import { type AtomExamples, AtomSampler, type RelationSample } from '../learning/atom-examples.js';
import type { Clause, WeightedClause } from '../logic/clause.js';
import { ClosedRuleMiner, type MinedRule, type MiningSettings } from '../mining/closed-rules.js';
import { MapScorer } from '../scoring/map-scorer.js';
import { Random } from '../support/random.js';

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

export const TASK_KINDS: TaskKind<unknown, never, unknown>[] = [mineClosedRules, sampleAtoms, rankByMap];
