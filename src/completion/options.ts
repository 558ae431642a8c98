import type { OptionGroup } from '../support/options.js';

export const COMPLETING = {
  minProbability: { type: 'number', default: 0.5, min: 0, max: 1, help: 'Least probability of a new fact' },
  top: { type: 'integer', min: 1, otherwise: 'all', help: 'Keep only this many new facts, the most probable' },
  relation: { type: 'list', otherwise: 'all', help: 'The only relations to complete' },
  patience: {
    type: 'integer',
    default: 300,
    min: 1,
    help: 'Queries of one kind that may give nothing before the rest are passed over',
  },
  reasons: { type: 'flag', default: false, help: 'Give the main reason for each fact' },
  entailed: {
    type: 'flag',
    default: true,
    help: 'Include facts that hard constraints entail; --no-entailed leaves them out',
  },
} as const satisfies OptionGroup;

export const CONSTRAINING = {
  learnedConstraints: {
    type: 'flag',
    default: true,
    help: 'Learn what never happens in the graph, and respect it; --no-learned-constraints does not',
  },
  schema: {
    type: 'flag',
    default: true,
    help: "Take the data's RDFS and OWL statements as constraints; --no-schema does not",
  },
  constraintWork: {
    type: 'number',
    min: 1,
    otherwise: '10, and 1 for each thousand facts',
    help: 'Millions of join steps after which constraints are refused as too costly',
  },
} as const satisfies OptionGroup;

export const PREDICTING = {
  top: { type: 'integer', default: 10, min: 1, help: 'How many answers to give' },
  reasons: COMPLETING.reasons,
  type: { type: 'text', otherwise: 'any', help: 'The class that an answer must have' },
} as const satisfies OptionGroup;

export const AUDITING = {
  top: { type: 'integer', default: 20, min: 1, help: 'How many facts to list' },
  relation: { type: 'list', otherwise: 'all with 10 facts or more', help: 'The only relations to check' },
  failOn: {
    type: 'list',
    otherwise: 'neither',
    help: 'Exit with 3 if there are violations, suspects, or violations,suspects',
  },
  minProbability: {
    type: 'number',
    default: 0.5,
    min: 0,
    max: 1,
    help: 'How probably wrong a suspect must be to fail the audit',
  },
} as const satisfies OptionGroup;

export const GAP_FINDING = {
  minProbability: { type: 'number', default: 0.5, min: 0, max: 1, help: 'Least probability of a gap' },
  top: { type: 'integer', min: 1, otherwise: 'all', help: 'Keep only this many gaps, the most probable' },
  relation: { type: 'list', otherwise: 'all', help: 'The only relations to look at' },
} as const satisfies OptionGroup;

export const CHANGING = {
  minProbability: { type: 'number', default: 0.5, min: 0, max: 1, help: 'Least probability of a change' },
  top: { type: 'integer', min: 1, otherwise: 'all', help: 'Keep only this many changes, the most probable' },
} as const satisfies OptionGroup;

export const MATCHING = {
  ...CHANGING,
  table: { type: 'list', otherwise: 'all', help: 'The only tables to match' },
  type: { type: 'list', otherwise: 'all', help: 'The only classes to match' },
  ask: {
    type: 'integer',
    min: 1,
    help: 'In place of the probable merges, list this many on which a verdict would teach most',
  },
} as const satisfies OptionGroup;

export const CELL_CHANGING = {
  ...CHANGING,
  column: { type: 'list', otherwise: 'all', help: 'The only columns to look at: COLUMN, TABLE.COLUMN or a property' },
  schema: CONSTRAINING.schema,
  constraintWork: CONSTRAINING.constraintWork,
} as const satisfies OptionGroup;
