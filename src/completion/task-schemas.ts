// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { schemaOf } from '../parallel/redis/messages.js';
import { partsShape, scoringShape } from '../ranker/task-schemas.js';
import { floats, integer, ints, natural, object } from '../support/shapes.js';
import { LEVELS } from './calibration/counts.js';
import { Stratum } from './calibration/evidence.js';
import { PAIR_FEATURES } from './calibration/logistic.js';
import { BANDS } from './calibration/released.js';
import { SlotState } from '../graph/slot-model.js';
import { CHANCE_FEATURES } from './table/rows.js';
import { fillTable, findCandidates } from './tasks.js';

const numbers = z.array(z.number());
const chance = z.array(numbers.length(CHANCE_FEATURES)).length(2);
const stratum = object({
  missingPerRecorded: z.number().min(0),
  recordedPerAbsent: z.array(z.number().gt(0)).length(LEVELS.length),
});

/** By format version. A model's file holds the same fields. */
export const PART_SHAPES = {
  1: { weights: numbers.length(PAIR_FEATURES) },
  2: { chance, ratios: numbers.length(SlotState.Count * BANDS.length), lacking: numbers.length(SlotState.Count) },
  3: { chance, usualRoom: z.number(), strata: z.array(stratum).length(Stratum.Count) },
};

const common = object({ scoring: scoringShape, typeRelation: integer, seed: natural });
const calibration = z.union([
  object({ version: z.literal(1), ...PART_SHAPES[1], factor: z.number() }),
  object({ version: z.literal(2), ...PART_SHAPES[2] }),
  object({ version: z.literal(3), estimate: object(PART_SHAPES[3]).optional() }),
]);
const asked = object({ sources: ints, ends: z.tuple([ints, ints]), features: floats }).optional();

export const COMPLETION_SCHEMAS = [
  schemaOf(fillTable, 1, common, object({ parts: partsShape, heads: ints, tails: ints, budget: natural })),
  schemaOf(
    findCandidates,
    1,
    common.extend({ minProbability: z.number(), leastKept: z.number(), patience: natural }),
    object({
      parts: partsShape,
      range: object({ side: natural.max(1), from: natural, to: natural, asked }),
      calibration,
    }),
  ),
];
