import { z } from 'zod';
import { OWN_FEATURES } from '../../completion/calibration/logistic.js';
import { CHANCE_FEATURES } from '../../completion/table/rows.js';
import { PART_SHAPES } from '../../completion/task-schemas.js';
import { isSound } from '../../optimize/trees.js';
import { COMMON_NAMES } from '../../ranker/features/layout.js';
import { COLUMN_NAMES } from '../../ranker/shortlist/columns.js';
import { forestShape } from '../../ranker/task-schemas.js';

const base = z.object({
  settings: z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.array(z.string())])),
  training: z.object({ facts: z.number(), entities: z.number(), relations: z.number(), sha256: z.string() }),
  learningCurve: z.array(z.number()),
});

const numbers = z.array(z.number());

const share = z.number().gt(0).lte(1);
const reliability = z.array(z.object({ predicted: z.number(), observed: z.number(), facts: z.number() }));

const counts = {
  relation: z.string(),
  missingPerRecorded: z.number().min(0),
  isSettled: z.boolean(),
  rehearsed: z.number(),
  found: z.number(),
};

const calibration = z.discriminatedUnion('version', [
  z.object({
    version: z.literal(1),
    completeness: share,
    shares: z.array(share),
    ...PART_SHAPES[1],
    offsets: numbers,
    reliability,
  }),
  z.object({
    version: z.literal(2),
    completeness: share,
    chance: numbers.length(CHANCE_FEATURES),
    relations: z.array(z.object({ ...counts, ...PART_SHAPES[2] })),
    reliability,
  }),
  z.object({
    version: z.literal(3),
    graph: z.string(),
    completeness: share,
    optimism: z.number(),
    relations: z.array(z.object({ ...counts, ...PART_SHAPES[3] })),
    reliability,
  }),
]);

const ranking = base
  .extend({
    scorer: z.literal('ranking'),
    features: z.array(z.enum(COMMON_NAMES)),
    shared: numbers,
    relations: z.array(z.string()),
    queries: z.array(
      z.object({ relation: z.string(), ask: z.enum(['head', 'tail']), common: numbers, roles: numbers }),
    ),
    secondStage: z
      .object({ fittedOn: z.enum(['train', 'valid']), columns: z.array(z.enum(COLUMN_NAMES)), ...forestShape.shape })
      .refine((stage) => isSound(stage, stage.columns.length), 'the trees are damaged')
      .optional(),
    calibration,
  })
  .refine(
    ({ features, shared, queries }) =>
      [shared, ...queries.map(({ common }) => common)].every(({ length }) => length === features.length),
    'each feature needs one weight',
  )
  .refine(({ relations, queries }) => {
    const isPair = (value: number, i: number): boolean =>
      i % 2 === 1 || (Number.isInteger(value) && value >= 0 && value < 2 * relations.length);
    return queries.every(({ roles }) => roles.length % 2 === 0 && roles.every(isPair));
  }, 'roles must be pairs of a relation and a weight')
  .refine(
    ({ relations, calibration }) =>
      calibration.version !== 1 || calibration.offsets.length === OWN_FEATURES * relations.length,
    'each relation needs its calibration offsets',
  );

const model = z.discriminatedUnion('scorer', [base.extend({ scorer: z.literal('mln4kb') }), ranking]);

/** The content of `model.json`. Its version goes to the calibration, which is all that differs between them. */
export const modelSchema = z
  .looseObject({ formatVersion: z.literal([1, 2, 3]), calibration: z.looseObject({}).optional() })
  .transform((json): unknown => ({
    ...json,
    calibration: json.calibration && { ...json.calibration, version: json.formatVersion },
  }))
  .pipe(model);
