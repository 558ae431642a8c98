import type { OptionGroup } from '../support/options.js';

export const SEARCH = {
  query: {
    type: 'list',
    otherwise: 'all',
    help: 'The predicates to infer or learn; for infer, also atoms or a file of them',
  },
  closed: { type: 'list', help: 'Relations whose unlisted atoms are false' },
  info: { type: 'file', help: 'An MLN4KB info.txt that marks relations open or closed' },
  flips: { type: 'integer', min: 0, otherwise: 'from the size of the problem', help: 'Most flips in each try' },
  noise: { type: 'number', default: 0.1, min: 0, max: 1, help: 'Chance of a random flip in place of the greedy one' },
  restarts: { type: 'integer', default: 0, min: 0, max: 1_000_000, help: 'Further tries from the start' },
  maxFactsPerRelation: {
    type: 'integer',
    min: 0,
    otherwise: 'no cap',
    help: 'Cap on the true facts of a relation, evidence included',
  },
  maxMemory: { type: 'number', default: 2048, min: 0.001, max: 16_384, help: 'Megabytes that the search may hold' },
  timeLimit: {
    type: 'number',
    min: 0,
    otherwise: 'none',
    help: 'Seconds of search; makes the result depend on the machine',
  },
} as const satisfies OptionGroup;
