import { z } from 'zod';

const base = z.object({
  settings: z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.array(z.string())])),
  training: z.object({ facts: z.number(), entities: z.number(), relations: z.number(), sha256: z.string() }),
  learningCurve: z.array(z.number()),
});

const model = z.discriminatedUnion('scorer', [base.extend({ scorer: z.literal('mln4kb') })]);

/** The content of `model.json`, without its version. */
export const modelSchema = z
  .looseObject({ formatVersion: z.literal(1) })
  .transform((json): unknown => json)
  .pipe(model);
