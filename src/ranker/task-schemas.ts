// What a worker on another machine accepts for each of the tasks in tasks.ts.
import { z } from 'zod';
import { queriesShape } from '../evaluation/queries-shape.js';
import { isSound } from '../optimize/trees.js';
import { schemaOf } from '../parallel/redis/messages.js';
import { clauseShape } from '../rules/clause-shape.js';
import { LONGEST_PATH } from '../rules/path-trie.js';
import { flag, floats, integer, ints, natural, object, weight } from '../support/shapes.js';
import { Column } from './shortlist/columns.js';
import {
  boostForest,
  drawShortlists,
  fitRelation,
  prepareRelation,
  rankByConfidences,
  rankByRules,
  describePairs,
} from './tasks.js';

const bodyShape = z.union([z.array(natural).max(LONGEST_PATH), clauseShape]);

const relationModelShape = object({
  directed: natural,
  bodies: z.array(bodyShape),
  confidences: floats,
  keys: ints,
  values: floats,
});

export const partsShape = z.tuple([relationModelShape, relationModelShape]);

const numbers = z.array(z.number());
const integers = z.array(integer);
export const forestShape = object({
  roots: integers,
  features: integers,
  thresholds: numbers,
  jumps: integers,
  values: numbers,
});
export const scoringShape = object({
  constantRules: flag,
  queryWork: z.number().optional(),
  countsIsolated: flag.optional(),

  forest: forestShape.refine((forest) => isSound(forest, Column.Count)).optional(),
});
const singles = z.instanceof(Float32Array);
const ranking = object({
  seed: natural,
  pathLength: natural.max(LONGEST_PATH),
  paths: natural,
  pathWork: natural,
  queries: natural,
  linkedRate: z.number(),
  constantRules: flag,
  queryWork: z.number(),
  optimizer: z.enum(['adagrad', 'adam']),
  learningRate: z.number(),
  epochs: natural,
  priorVariance: z.number(),
});

export const RANKER_SCHEMAS = [
  schemaOf(
    prepareRelation,
    1,
    ranking,
    object({
      relation: natural,
      budget: object({
        queries: natural,
        paths: natural,
        pathWork: natural,
        proposing: natural,
        sharedSample: natural,
      }),
      given: z.array(z.array(bodyShape)).optional(),
    }),
  ),
  schemaOf(
    fitRelation,
    1,
    ranking.extend({ shared: floats }),
    object({
      plan: object({
        directed: natural,
        rules: z.array(
          object({
            body: bodyShape,
            hits: natural,
            cases: natural,
            firings: natural,
            merit: z.number(),
            work: z.number(),
          }),
        ),
        tried: natural,
        queries: natural,
        used: natural,
      }),
      pins: z.array(object({ rule: natural, weight: z.number(), perLog: z.number(), confidence: z.number() })),
    }),
  ),
  schemaOf(
    rankByRules,
    2,
    object({ scoring: scoringShape, top: natural }),
    queriesShape.extend({ model: relationModelShape }),
  ),
  schemaOf(
    drawShortlists,
    2,
    object({ scoring: scoringShape, seed: natural, leastRate: z.number() }),
    object({ model: relationModelShape, queries: z.array(object({ source: natural, hidden: z.array(natural) })) }),
  ),
  schemaOf(
    boostForest,
    0,
    object({
      seed: natural,
      effort: z.number(),
      leaves: natural,
      depth: natural,
      lists: object({
        width: natural,
        bins: z.instanceof(Uint8Array),
        edges: z.array(numbers),
        offsets: singles,
        weights: singles,
        ends: ints,
        rights: ints,
        missed: ints,
        remainders: singles,
      }),
    }),
    natural,
  ),
  schemaOf(
    rankByConfidences,
    2,
    object({ aggregation: z.enum(['max', 'noisy-or']), top: natural }),
    queriesShape.extend({ clauses: z.array(clauseShape.extend({ weight })) }),
  ),
  schemaOf(
    describePairs,
    2,
    object({ scoring: scoringShape, isThorough: flag.optional() }),
    object({ parts: partsShape, heads: ints, tails: ints }),
  ),
];
