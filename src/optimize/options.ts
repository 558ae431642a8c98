import type { OptionGroup } from '../support/options.js';

export const DESCENT = {
  optimizer: {
    type: 'choice',
    choices: ['adagrad', 'adam'],
    default: 'adagrad',
    help: 'How gradient steps are scaled',
  },
  learningRate: { type: 'number', min: 1e-9, max: 100, otherwise: '0.1; 0.005 for Adam', help: 'Step size' },
  epochs: {
    type: 'integer',
    min: 1,
    max: 100_000,
    otherwise: 'by model and method',
    help: 'Passes over the training examples',
  },
  priorVariance: {
    type: 'number',
    min: 1e-9,
    otherwise: '0.03; for Markov logic 100, or 1 for a + formula',
    help: 'Variance of the Gaussian prior on each weight',
  },
} as const satisfies OptionGroup;

/** For every learner that takes an absent fact to be unlabelled rather than false. */
export const PROBABILITY = {
  completeness: {
    type: 'number',
    min: 0.01,
    max: 1,
    otherwise: 'estimated; 0.9 for --method pu',
    help: 'Share of the true facts that the data records',
  },
} as const satisfies OptionGroup;

/** Both Markov logic engines take it, each with its own methods. */
export const METHOD = {
  method: {
    type: 'choice',
    choices: ['pll', 'pu', 'vp', 'cd', 'dn', 'scg', 'pscg', 'lifted'],
    otherwise: 'pll for rules on a graph; for a program, chosen and explained',
    help: 'How to learn Markov logic weights (docs/learners.md)',
  },
} as const satisfies OptionGroup;
