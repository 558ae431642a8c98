import { MARKOV_LEARNING, MINING } from '../mln4kb/options.js';
import { METHOD } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { RANKING, RERANKING, VALUES } from '../ranker/options.js';
import { SEARCH } from '../search/options.js';
import type { OptionGroup } from '../support/options.js';

export const RUNNING = {
  rules: { type: 'file', help: 'Rules to weigh, in place of mining' },
  constraints: { type: 'file', help: 'Hard and soft rules, or SHACL shapes, that new facts must respect' },
  decisions: { type: 'file', help: 'A table of head, relation, tail and verdict (accept or reject)' },
  inference: {
    type: 'file',
    help: "Inductive evaluation: rank this folder's valid and test facts, with its train facts as the evidence",
  },
  skip: { type: 'choice', choices: ['complete'], help: 'A step to leave out' },
  rankings: { type: 'file', help: "Write each query's best 100 candidates here, in AnyBURL's format" },
} as const satisfies OptionGroup;

export const FILES = {
  model: { type: 'file', help: 'Model folder' },
  optionalModel: { type: 'file', otherwise: 'one is learned', help: 'Model folder' },
  settings: { type: 'file', help: 'A JSON file of options, as tune writes it; flags override it' },
} as const satisfies OptionGroup;

export const PRESET = {
  preset: {
    type: 'choice',
    choices: ['ranking', 'mln4kb'],
    otherwise: 'ranking, unless a rule or flag needs mln4kb',
    help: 'Which model to learn',
  },
} as const satisfies OptionGroup;

export const LEARN_OPTIONS = {
  ...PRESET,
  ...VALUES,
  ...RERANKING,
  ...MARKOV_LEARNING,
  ...RANKING,
  ...MINING,
  ...SEARCH,
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};

/** The options of `learn` that only the mln4kb model has a use for. */
export const MARKOV_ONLY = {
  ...METHOD,
  negativeSamples: MARKOV_LEARNING.negativeSamples,
  negativeSampling: MARKOV_LEARNING.negativeSampling,
  ...MINING,
  ...SEARCH,
};
