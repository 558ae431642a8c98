import { type Directed, isBackward, reversed } from '../graph/direction.js';
import { atomOfEdge, type Clause, EQUALS, leaving, opposite, touches } from './clause.js';

/** The steps from the query's end of the head to the other, if the clause is a path of distinct variables. */
export function pathOfClause(
  { head: [head], body, constants, distinct, variableCount }: Clause,
  directed: Directed,
): Directed[] | undefined {
  if (!distinct || constants.length > 0 || body.length === 0 || variableCount !== body.length + 1) return undefined;
  const [source, target] = isBackward(directed) ? [head.tail, head.head] : [head.head, head.tail];
  const left = [...body];
  const path: Directed[] = [];
  let slot = source;
  while (left.length > 0) {
    const next = left.filter((atom) => touches(atom, slot));
    if (next.length !== 1 || next[0].relation === EQUALS || next[0].head === next[0].tail) return undefined;
    left.splice(left.indexOf(next[0]), 1);
    path.push(leaving(next[0], slot));
    slot = opposite(next[0], slot);
  }
  return slot === target ? path : undefined;
}

/** The body reads from the fact's head to its tail, whichever end the query asks for. */
export function clauseOfPath(path: readonly Directed[], directed: Directed): Clause {
  const steps = isBackward(directed) ? path.map(reversed).reverse() : path;
  return {
    head: [{ relation: directed >> 1, head: 0, tail: steps.length }],
    body: steps.map((step, i) => atomOfEdge(i, step, i + 1)),
    variableCount: steps.length + 1,
    constants: [],
    distinct: true,
  };
}
