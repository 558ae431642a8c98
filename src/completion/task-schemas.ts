// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { schemaOf } from '../parallel/redis/messages.js';
import { partsShape, scoringShape } from '../ranker/task-schemas.js';
import { natural, object } from '../support/shapes.js';
import { PAIR_FEATURES } from './calibration/calibration.js';
import { findCandidates, sampleCalibration } from './tasks.js';

export const COMPLETION_SCHEMAS = [
  schemaOf(sampleCalibration, 2, object({ scoring: scoringShape, rate: z.number(), seed: natural }), partsShape),
  schemaOf(
    findCandidates,
    2,
    object({ scoring: scoringShape, seed: natural, minProbability: z.number(), patience: natural }),
    object({
      parts: partsShape,
      range: object({
        side: natural.max(1),
        from: natural,
        to: natural,
        scale: object({
          weights: z.array(z.number()).length(PAIR_FEATURES),
          factor: z.number(),
          ceilings: z.tuple([z.number(), z.number(), z.number()]),
        }),
      }),
    }),
  ),
];
