// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { schemaOf } from '../parallel/redis/messages.js';
import { partsShape, scoringShape } from '../ranker/task-schemas.js';
import { integer, natural, object } from '../support/shapes.js';
import { CELLS, CHANCE_FEATURES } from './calibration/evidence.js';
import { PAIR_FEATURES } from './calibration/logistic-calibration.js';
import { countAbsent, findCandidates, hideFacts } from './tasks.js';

const common = object({ scoring: scoringShape, typeRelation: integer, seed: natural });
const numbers = z.array(z.number());
export const chanceShape = z.array(numbers.length(CHANCE_FEATURES)).length(2);
const judge = z.union([
  object({
    logistic: object({
      weights: numbers.length(PAIR_FEATURES),
      factor: z.number(),
      ceilings: z.tuple([z.number(), z.number(), z.number()]),
    }),
  }),
  object({
    rehearsed: object({ chance: chanceShape, probabilities: numbers.length(CELLS), lacking: z.number() }),
    relation: natural,
  }),
]);

export const COMPLETION_SCHEMAS = [
  schemaOf(hideFacts, 1, common, object({ parts: partsShape, count: natural })),
  schemaOf(
    countAbsent,
    1,
    common,
    object({ parts: partsShape, chance: chanceShape, budget: natural, effort: z.number() }),
  ),
  schemaOf(
    findCandidates,
    2,
    common.extend({ minProbability: z.number(), leastKept: z.number(), patience: natural }),
    object({ parts: partsShape, range: object({ side: natural.max(1), from: natural, to: natural }), judge }),
  ),
];
