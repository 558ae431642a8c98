// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { queriesShape } from '../evaluation/queries-shape.js';
import { schemaOf } from '../parallel/redis/messages.js';
import { clauseShape } from '../rules/clause-shape.js';
import { flag, floats, natural, object, weight } from '../support/shapes.js';
import { mineClosedRules, rankByMap, sampleAtoms } from './tasks.js';

export const MLN4KB_SCHEMAS = [
  schemaOf(
    mineClosedRules,
    1,
    object({
      maxAtoms: natural.max(4),
      minHeadCoverage: z.number(),
      minSupport: natural,
      minPcaConfidence: z.number(),
      minConfidence: z.number(),
      constants: flag,
      skyline: flag,
    }),
    natural,
  ),
  schemaOf(
    sampleAtoms,
    2,
    object({ clauses: z.array(clauseShape.extend({ weight })), seed: natural }),
    object({ relation: natural, unary: flag, negatives: natural, maxFacts: natural, unit: natural.optional() }),
  ),
  schemaOf(rankByMap, 2, object({ clauses: z.array(clauseShape), weights: floats, top: natural }), queriesShape),
];
