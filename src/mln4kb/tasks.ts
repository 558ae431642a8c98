// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import { type Queries, type Ranked, rankQueries } from '../evaluation/ranks.js';
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import type { Clause, WeightedClause } from '../rules/clause.js';
import { ClosedRuleMiner, type MinedRule, type MiningSettings } from '../rules/mining/closed-rules.js';
import { Random } from '../support/random.js';
import { type AtomExamples, AtomSampler, type RelationSample } from './atom-examples.js';
import { MapScorer } from './map-scorer.js';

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

export const MLN4KB_TASKS: AnyTaskKind[] = [mineClosedRules, sampleAtoms, rankByMap];
