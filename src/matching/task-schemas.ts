// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { schemaOf } from '../parallel/redis/messages.js';
import { flag, ints, natural, object } from '../support/shapes.js';
import { comparePairs, findNeighbours } from './tasks.js';

const kind = z.enum(['text', 'prose', 'number', 'date', 'link', 'set']);
const corpus = object({
  size: natural,
  split: natural,
  fields: z.array(object({ kind, codes: ints, isPaired: flag, letters: ints, starts: ints })),
  frequencies: ints,
});

export const MATCHING_SCHEMAS = [
  schemaOf(
    findNeighbours,
    0,
    object({}),
    object({ corpus, index: object({ starts: ints, records: ints, lengths: ints }), from: natural, to: natural }),
  ),
  schemaOf(comparePairs, 0, object({}), object({ corpus, pairs: ints })),
];
