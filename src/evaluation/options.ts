import type { OptionGroup } from '../support/options.js';

export const EVALUATION = {
  split: { type: 'choice', choices: ['test', 'valid'], default: 'test', help: 'Which facts to rank' },
  ties: {
    type: 'choice',
    choices: ['mean', 'random', 'worst', 'best'],
    default: 'mean',
    help: 'The rank of an answer that ties',
  },
} as const satisfies OptionGroup;

export const LIMITING = {
  typed: {
    type: 'choice',
    choices: ['relation', 'class'],
    otherwise: 'all entities',
    help: "Rank only the entities that training has at that end of the relation, or only those in one of the answer's classes",
  },
  sampledNegatives: {
    type: 'integer',
    min: 1,
    otherwise: 'all candidates',
    help: 'Rank each answer against so many random candidates; GraIL takes 49',
  },
} as const satisfies OptionGroup;
