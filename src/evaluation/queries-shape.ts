import { z } from 'zod';
import { flag, ints, natural, object } from '../support/shapes.js';

export const queriesShape = object({
  directed: natural,
  sources: ints,
  answers: ints,
  rivals: z.array(ints).optional(),
  asGiven: flag.optional(),
});
