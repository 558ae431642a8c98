import type { OptionGroup } from '../support/options.js';

export const RANKING = {
  effort: {
    type: 'choice',
    choices: ['quick', 'default', 'best'],
    default: 'default',
    help: 'One dial over the work budgets. A budget that is given outright wins',
  },
  pathLength: {
    type: 'integer',
    min: 1,
    max: 8,
    otherwise: '2 to 6, by how fast paths multiply',
    help: 'Most steps in a mined path',
  },
  paths: {
    type: 'integer',
    otherwise: 'by --effort, 200',
    min: 1,
    max: 20_000,
    help: 'Most paths for each direction of a relation',
  },
  pathWork: {
    type: 'integer',
    otherwise: 'by --effort, 8000',
    min: 100,
    help: "Edges that a query's paths may visit, on average",
  },
  queries: {
    type: 'integer',
    otherwise: 'by --effort and the relation, up to 1500',
    min: 1,
    max: 100_000,
    help: 'Most training queries for each direction of a relation',
  },
  linkedRate: {
    type: 'number',
    min: 0,
    max: 1,
    otherwise: 'from the validation facts, else 1',
    help: 'Rate at which to train on facts whose ends another fact joins too',
  },
  constantRules: { type: 'flag', default: true, help: 'Count rules that name an entity, as each query needs them' },
} as const satisfies OptionGroup;

export const TUNING = {
  trials: { type: 'integer', default: 12, min: 1, max: 1000, help: 'Most models to learn' },
} as const satisfies OptionGroup;

export const VALUES = {
  values: {
    type: 'flag',
    default: true,
    help: 'Take literal values and the words of names as evidence; --no-values does not',
  },
} as const satisfies OptionGroup;

export const RERANKING = {
  rerank: {
    type: 'flag',
    default: true,
    help: 'Correct the best few candidates with the second stage; --no-rerank does not',
  },
} as const satisfies OptionGroup;

export const AGGREGATING = {
  aggregation: {
    type: 'choice',
    choices: ['max', 'noisy-or'],
    default: 'max',
    help: 'With --rules, how the confidences of several rules for one answer combine',
  },
  confidence: {
    type: 'choice',
    choices: ['anyburl', 'pca', 'standard'],
    otherwise: 'that of the miner which wrote the rules',
    help: 'With --rules, which confidence to rank by',
  },
} as const satisfies OptionGroup;
