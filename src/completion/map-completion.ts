import type { AppliedMarkov } from '../mln4kb/applied-markov.js';
import { reasonLine } from '../rules/reason.js';
import { withoutTime } from '../search/budget.js';
import type { Settings } from '../support/options.js';
import type { COMPLETING } from './options.js';
import type { Explained } from './result.js';

/** The completion that an mln4kb model gives: its MAP world, which knows no probabilities. */
export function completeByMap(
  applied: AppliedMarkov,
  { relation, top, reasons }: Settings<typeof COMPLETING>,
): Explained {
  const { facts: fresh, reasonsOf } = applied.newFacts(relation);
  const facts = Array.from({ length: Math.min(fresh.size, top ?? Infinity) }, (_, i) => ({
    ...applied.names.fact(fresh.head(i), fresh.relation(i), fresh.tail(i)),
    action: 'add' as const,
    probability: 1,
    ...(reasons && { reason: reasonLine(reasonsOf(i, 1)[0]) }),
  }));
  const search = withoutTime(applied.search);
  return { completion: { facts, rejected: 0, passedOver: 0, constraints: 0, violations: [], search }, reasonsOf };
}
