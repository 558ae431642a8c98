// The shapes of all that passes through Redis. A task names one of our kinds, and the rest of it is numbers and names.
import { z } from 'zod';
import { natural, object } from '../../support/shapes.js';
import type { TaskKind } from '../task.js';

const hash = z.string().regex(/^[\da-f]{64}$/);

export const ticketSchema = object({
  run: z.uuid(),
  /** Both are numbered through the whole run. */
  batch: natural,
  task: natural,
  kind: z.string(),
  graphs: z.array(hash).max(2),
  shared: hash,
  input: z.base64(),
});
export type Ticket = z.infer<typeof ticketSchema>;

export const resultSchema = z.union([
  object({ task: natural, failure: z.string() }),
  object({ task: natural, output: z.unknown() }),
]);
export type Result = z.infer<typeof resultSchema>;

export interface TaskSchema {
  graphs: number;
  shared: z.ZodType;
  input: z.ZodType;
}

/** The compiler holds each schema to the types of its kind. */
export function schemaOf<Shared, Input>(
  { name }: TaskKind<Shared, Input, unknown>,
  graphs: number,
  shared: z.ZodType<NoInfer<Shared>>,
  input: z.ZodType<NoInfer<Input>>,
): [string, TaskSchema] {
  return [name, { graphs, shared, input }];
}

/** Throws unless the value fits. The value itself is what gets used, since a copy would part arrays that are shared. */
export function check(schema: z.ZodType, value: unknown, what: string): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue) throw new Error(`${[what, ...issue.path.map(String)].join('.')} is not valid (${issue.message})`);
}
