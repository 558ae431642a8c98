import { clamp } from '../../support/numeric.js';
import type { Cells, Outcome } from '../counting/cells.js';
import { type Moments, weigh } from '../counting/lifted-count.js';
import { type LiftedForm, liftedMoments } from '../counting/lifted-form.js';
import { argumentsOf, type Mln } from '../language/mln.js';

export function softWeights({ features }: Mln): number[] {
  return features.map(({ weight }) => (weight === Infinity ? 0 : weight));
}

/**
 * Exact marginals of a two-variable program, or nothing if its hard clauses allow no world. Elements with the same evidence
 * are interchangeable, so an atom's probability is the expected share of true atoms among those like it.
 */
export function liftedMarginals(form: LiftedForm): ((predicate: number, index: number) => number) | undefined {
  const { mln, branches } = form;
  const weights = softWeights(mln);
  const { logTotal, parts } = liftedMoments(form, weights);
  if (!(logTotal > -Infinity)) return undefined;
  const weighed = parts.flatMap(({ share, moments: own }, i) =>
    share === 0
      ? []
      : [{ share, values: branches[i].values, valueOf: marginalsIn(mln, branches[i].cells, weights, own) }],
  );
  return (predicate, index) => {
    const [p, at] = form.locate(predicate, index);
    const isProposition = mln.predicates[p].domains.length === 0;
    return clamp(
      weighed.reduce(
        (sum, { share, values, valueOf }) => sum + share * (isProposition ? values[p] : valueOf(p, at)),
        0,
      ),
      0,
      1,
    );
  };
}

function marginalsIn(
  mln: Mln,
  cells: Cells,
  weights: number[],
  { elements, pairs }: Moments,
): (predicate: number, index: number) => number {
  const { groups, classes } = cells;
  const expected = (outcomes: Outcome[], at: number): number =>
    weigh(outcomes, weights).shares.reduce((sum, share, i) => sum + share * outcomes[i].trues[at], 0);
  const groupsByElement = new Map(groups.map(({ domain }) => [domain, new Int32Array(domain.length)]));
  groups.forEach(({ domain, members }, group) =>
    members.forEach((member) => groupsByElement.get(domain)?.fill(group, member, member + 1)),
  );

  const own = mln.predicates.map((_, p) =>
    groups.map(
      (group) =>
        group.classes.reduce((sum, a) => sum + elements[a] * expected(classes[a], p), 0) / group.members.length,
    ),
  );
  const between = mln.predicates.map((_, p) =>
    groups.map((from) =>
      groups.map((to) => {
        let sum = 0;
        for (const a of from.classes)
          for (const b of to.classes) sum += (pairs[a][b] + pairs[b][a]) * expected(cells.pairs[a][b], p);
        return sum / (from.members.length * (to.members.length - (from === to ? 1 : 0)));
      }),
    ),
  );
  return (p, index) => {
    const predicate = mln.predicates[p];
    const { domains } = predicate;
    const args = argumentsOf(predicate, index);
    const [first, last] = args.map((element, i) => groupsByElement.get(domains[i])?.[element] ?? 0);
    return args.length === 1 || (domains[0] === domains[1] && args[0] === args[1])
      ? own[p][first]
      : between[p][first][last];
  };
}
