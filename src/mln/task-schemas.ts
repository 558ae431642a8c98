// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { schemaOf } from '../parallel/redis/messages.js';
import { flag, floats, integer, ints, natural, object, weight } from '../support/shapes.js';
import { sampleChain } from './tasks.js';

const domains = z.array(z.array(z.string()));

const mln = object({
  predicates: z.array(
    object({
      name: z.string(),
      domains,
      exactlyOne: z.array(flag),
      offset: natural,
      size: natural,
      open: flag,
      listed: z.map(natural, natural.max(2)),
    }),
  ),
  clauses: z.array(
    object({
      literals: z.array(object({ predicate: integer, terms: z.array(integer), positive: flag })),
      domains,
      universals: natural,
      feature: natural,
      share: z.number(),
      defined: z.number().optional(),
    }),
  ),
  features: z.array(
    object({ weight, label: z.string(), line: natural.optional(), formula: integer, constants: z.array(z.string()) }),
  ),
  file: z.undefined().optional(),
});

const network = object({ atoms: floats, starts: ints, literals: ints, origins: ints, fixedFalse: floats });

export const MLN_SCHEMAS = [
  schemaOf(
    sampleChain,
    0,
    object({
      compiled: object({ mln, network: network.optional(), iBound: natural.optional() }),
      method: z.enum(['gibbs', 'mcsat']),
      samples: natural,
      ladder: z.array(floats).optional(),
      isBrief: flag.optional(),
      seed: natural,
    }),
    natural,
  ),
];
