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
