import { z } from 'zod';
import { flag, integer, natural, object, weight } from '../support/shapes.js';

const atoms = z.array(object({ relation: integer, head: natural, tail: natural }));

export const clauseShape = object({
  body: atoms,
  head: atoms,
  variableCount: natural,
  constants: z.array(natural),
  distinct: flag,
  weight: weight.optional(),
});
