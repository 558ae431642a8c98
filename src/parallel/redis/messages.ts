// The shapes of all that passes through Redis. A task names one of our kinds, and the rest of it is numbers and names.
import { z } from 'zod';
import { LONGEST_PATH } from '../../counting/path-trie.js';
import { PAIR_FEATURES } from '../../scoring/calibration.js';
import * as tasks from '../tasks.js';

const hash = z.string().regex(/^[\da-f]{64}$/);
const [count, whole, flag] = [z.int().min(0), z.int(), z.boolean()];
const weight = z.union([z.number(), z.literal(Infinity)]);
const [ints, floats] = [z.instanceof(Int32Array), z.instanceof(Float64Array)];
const object = z.strictObject;

export const ticketSchema = object({
  run: z.uuid(),
  /** Both are numbered through the whole run. */
  batch: count,
  task: count,
  kind: z.string(),
  graphs: z.array(hash).max(2),
  shared: hash,
  input: z.base64(),
});
export type Ticket = z.infer<typeof ticketSchema>;

export const resultSchema = z.union([
  object({ task: count, failure: z.string() }),
  object({ task: count, output: z.unknown() }),
]);
export type Result = z.infer<typeof resultSchema>;

const atoms = z.array(object({ relation: whole, head: count, tail: count }));
const clause = object({
  body: atoms,
  head: atoms,
  variableCount: count,
  constants: z.array(count),
  distinct: flag,
  weight: weight.optional(),
});
const body = z.union([z.array(count).max(LONGEST_PATH), clause]);
const model = object({ directed: count, bodies: z.array(body), confidences: floats, keys: ints, values: floats });
const parts = z.tuple([model, model]);
const queries = object({ directed: count, sources: ints, answers: ints });
const ranking = object({
  seed: count,
  pathLength: count.max(LONGEST_PATH),
  paths: count,
  pathWork: count,
  queries: count,
  linkedRate: z.number(),
  constantRules: flag,
  optimizer: z.enum(['adagrad', 'adam']),
  learningRate: z.number(),
  epochs: count,
  priorVariance: z.number(),
});

const domains = z.array(z.array(z.string()));
const mln = object({
  predicates: z.array(
    object({
      name: z.string(),
      domains,
      exactlyOne: z.array(flag),
      offset: count,
      size: count,
      open: flag,
      listed: z.map(count, count.max(2)),
    }),
  ),
  clauses: z.array(
    object({
      literals: z.array(object({ predicate: whole, terms: z.array(whole), positive: flag })),
      domains,
      universals: count,
      feature: count,
      share: z.number(),
    }),
  ),
  features: z.array(
    object({ weight, label: z.string(), line: count.optional(), formula: whole, constants: z.array(z.string()) }),
  ),
  file: z.undefined().optional(),
});
const network = object({ atoms: floats, starts: ints, literals: ints, origins: ints, fixedFalse: floats });

export interface TaskSchema {
  graphs: number;
  shared: z.ZodType;
  input: z.ZodType;
}

/** The compiler holds each schema to the types of its kind. */
function schemaOf<Shared, Input>(
  { name }: tasks.TaskKind<Shared, Input, unknown>,
  graphs: number,
  shared: z.ZodType<NoInfer<Shared>>,
  input: z.ZodType<NoInfer<Input>>,
): [string, TaskSchema] {
  return [name, { graphs, shared, input }];
}

export const TASK_SCHEMAS = new Map([
  schemaOf(
    tasks.mineClosedRules,
    1,
    object({
      maxAtoms: count.max(4),
      minHeadCoverage: z.number(),
      minSupport: count,
      minPcaConfidence: z.number(),
      minConfidence: z.number(),
      constants: flag,
      skyline: flag,
    }),
    count,
  ),
  schemaOf(
    tasks.sampleAtoms,
    2,
    object({ clauses: z.array(clause.extend({ weight })), seed: count }),
    object({ relation: count, unary: flag, negatives: count, maxFacts: count }),
  ),
  schemaOf(tasks.rankByMap, 2, object({ clauses: z.array(clause), weights: floats, top: count }), queries),
  schemaOf(tasks.prepareRelation, 1, ranking, object({ relation: count, given: z.array(z.array(body)).optional() })),
  schemaOf(
    tasks.fitRelation,
    1,
    ranking.extend({ shared: floats }),
    object({
      plan: object({
        directed: count,
        rules: z.array(object({ body, hits: count, cases: count, merit: z.number(), work: z.number() })),
        tried: count,
      }),
      pins: z.array(object({ rule: count, weight: z.number(), perLog: z.number(), confidence: z.number() })),
    }),
  ),
  schemaOf(tasks.rankByRules, 2, object({ constantRules: flag, top: count }), queries.extend({ model })),
  schemaOf(tasks.sampleCalibration, 2, object({ constantRules: flag, rate: z.number(), seed: count }), parts),
  schemaOf(tasks.viewPairs, 1, object({ constantRules: flag }), object({ parts, heads: ints, tails: ints })),
  schemaOf(
    tasks.findCandidates,
    2,
    object({ constantRules: flag, seed: count, minProbability: z.number(), patience: count }),
    object({
      parts,
      range: object({
        side: count.max(1),
        from: count,
        to: count,
        scale: object({
          weights: z.array(z.number()).length(PAIR_FEATURES),
          factor: z.number(),
          ceilings: z.tuple([z.number(), z.number(), z.number()]),
        }),
      }),
    }),
  ),
  schemaOf(
    tasks.sampleChain,
    0,
    object({
      compiled: object({ mln, network: network.optional(), iBound: count.optional() }),
      method: z.enum(['gibbs', 'mcsat']),
      samples: count,
      seed: count,
    }),
    count,
  ),
]);

/** Throws unless the value fits. The value itself is what gets used, since a copy would part arrays that are shared. */
export function check(schema: z.ZodType, value: unknown, what: string): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue) throw new Error(`${[what, ...issue.path.map(String)].join('.')} is not valid (${issue.message})`);
}
