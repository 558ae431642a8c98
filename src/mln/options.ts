import { DESCENT, METHOD } from '../optimize/options.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { SEARCH } from '../search/options.js';
import type { OptionGroup, Settings } from '../support/options.js';

const INFERENCE = {
  task: {
    type: 'choice',
    choices: ['map', 'marginal'],
    otherwise: 'map, unless the method samples',
    help: 'What to infer',
  },
  method: {
    type: 'choice',
    choices: ['walksat', 'gibbs', 'mcsat', 'exact', 'lifted'],
    otherwise: 'chosen and explained',
    help: 'How to infer it',
  },
} as const satisfies OptionGroup;

export const SAMPLING = {
  samples: {
    type: 'integer',
    min: 1,
    otherwise: 'from the size of the problem',
    help: 'Sweeps over all open atoms: in each chain, or in each step of learning',
  },
  chains: { type: 'integer', default: 4, min: 1, max: 256, help: 'Independent chains' },
} as const satisfies OptionGroup;

export const PLANNING = {
  engine: {
    type: 'choice',
    choices: ['sparse', 'junction-tree', 'ground'],
    otherwise: 'chosen and explained',
    help: 'How groundings are handled',
  },
  iBound: {
    type: 'integer',
    min: 1,
    max: 64,
    otherwise: 'exact counts',
    help: 'Count approximately where a cluster would have more variables than this',
  },
} as const satisfies OptionGroup;

export const READING = {
  splitConjunctions: {
    type: 'flag',
    default: false,
    help: "Divide a conjunction's weight among its parts, as release 0.1.0 did",
  },
} as const satisfies OptionGroup;

export const PROGRAM_LEARNING = {
  plainRates: {
    type: 'flag',
    default: false,
    help: 'For vp, cd and scg: start from 0 and take unscaled steps, as Lowd and Domingos do',
  },
  perWeightRates: {
    type: 'flag',
    default: false,
    help: "For vp and cd: divide each weight's rate by its formula's true groundings",
  },
  unitClauses: {
    type: 'flag',
    default: false,
    help: 'Add a unit formula for each query predicate, to learn how common it is',
  },
  listedOnly: {
    type: 'flag',
    otherwise: 'only for a folder with facts and queries',
    help: 'Take only the query atoms that are listed, as true or false, for examples',
  },
} as const satisfies OptionGroup;

const COUNTING = {
  partition: { type: 'flag', default: false, help: 'Also give log Z, over all worlds of the domain' },
  modelCounts: {
    type: 'flag',
    default: false,
    help: 'Also give the number of worlds for each vector of counts (small domains)',
  },
} as const satisfies OptionGroup;

export const INFER_OPTIONS = {
  ...INFERENCE,
  ...READING,
  ...SEARCH,
  ...SAMPLING,
  ...PLANNING,
  ...COMMON,
  ...DISTRIBUTION_OPTIONS,
};

export type InferSettings = Settings<typeof INFER_OPTIONS>;

export const COUNT_OPTIONS = {
  ...COUNTING,
  ...READING,
  iBound: PLANNING.iBound,
  maxMemory: SEARCH.maxMemory,
  ...COMMON,
};

const { learningRate, epochs, priorVariance } = DESCENT;

export const LEARN_PROGRAM_OPTIONS = {
  ...METHOD,
  query: SEARCH.query,
  learningRate,
  epochs,
  priorVariance,
  samples: SAMPLING.samples,
  ...PROGRAM_LEARNING,
  ...PLANNING,
  ...READING,
  maxMemory: SEARCH.maxMemory,
  ...COMMON,
};
