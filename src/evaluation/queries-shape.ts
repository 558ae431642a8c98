import { ints, natural, object } from '../support/shapes.js';

export const queriesShape = object({ directed: natural, sources: ints, answers: ints });
