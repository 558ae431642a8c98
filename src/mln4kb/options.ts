import { DESCENT, METHOD, PROBABILITY } from '../optimize/options.js';
import type { OptionGroup } from '../support/options.js';

export const MINING = {
  maxAtoms: { type: 'integer', default: 3, min: 2, max: 4, help: 'Most atoms in a closed rule, the head included' },
  minHeadCoverage: {
    type: 'number',
    default: 0.01,
    min: 0,
    max: 1,
    help: "Least share of the head relation's facts that a rule must yield",
  },
  minSupport: { type: 'integer', default: 1, min: 1, help: 'Least number of facts that a rule must yield' },
  minPcaConfidence: { type: 'number', default: 0.1, min: 0, max: 1, help: 'Least PCA confidence' },
  minConfidence: { type: 'number', default: 0, min: 0, max: 1, help: 'Least standard confidence' },
  minRelationSize: { type: 'integer', default: 100, min: 1, help: 'Least number of facts in a head relation' },
  constants: { type: 'flag', default: false, help: 'Also mine closed rules that name entities' },
  skyline: { type: 'flag', default: false, help: 'Drop a rule that is no more confident than a shorter one within it' },
} as const satisfies OptionGroup;

export const MARKOV_LEARNING = {
  ...METHOD,
  ...DESCENT,
  negativeSamples: {
    type: 'integer',
    default: 4,
    min: 1,
    max: 1000,
    help: 'Absent atoms drawn for each fact (mln4kb)',
  },
  negativeSampling: {
    type: 'choice',
    choices: ['stratified', 'paper'],
    default: 'stratified',
    help: "How absent atoms are drawn (mln4kb): each rule's false conclusions too, or only by changing one end of a fact",
  },
  ...PROBABILITY,
} as const satisfies OptionGroup;
