// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { schemaOf } from '../parallel/redis/messages.js';
import { flag, ints, natural, object } from '../support/shapes.js';
import { fillTask, repairTask } from './tasks.js';

const numbers = z.array(z.number());
const keys = object({
  items: ints,
  lists: object({ starts: ints, keys: ints }).optional(),
  count: natural,
  isVote: flag.optional(),
  isWhole: flag.optional(),
});
const pooled = object({ codes: ints, valueCount: natural, lookUps: z.array(keys), weights: numbers.optional() });

export const CELL_SCHEMAS = [
  schemaOf(
    fillTask,
    0,
    object({ seed: natural, least: z.number(), completeness: z.number().optional() }),
    object({ value: pooled, emptiness: pooled, rows: ints, wanted: ints, isMark: flag }),
  ),
  schemaOf(
    repairTask,
    0,
    object({ seed: natural }),
    object({
      value: pooled,
      written: ints,
      texts: z.array(z.string()).optional(),
      trust: numbers,
      memory: object({ near: z.map(natural, z.array(natural)), cleared: z.array(natural) }).optional(),
      edits: z.map(z.string(), z.number()),
    }),
  ),
];
