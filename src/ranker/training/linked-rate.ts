import { forward } from '../../graph/direction.js';
import type { FactList } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { leastLikely, mostLikely, rounded } from '../../support/numeric.js';
import type { Random } from '../../support/random.js';
import { LINK_SAMPLE } from '../constants.js';
import { isLinked } from './training-queries.js';

/**
 * Some splits hold out only facts whose ends no other fact joins. Training facts then make poor stand-ins for the missing
 * ones, unless the linked among them are thinned to the odds that the validation facts show. That is done only where the
 * counts establish a large gap, since odds from a handful of facts are mostly their smoothing.
 */
export function linkedRate(graph: Graph, valid: FactList, random: Random): number {
  if (valid.size < LINK_SAMPLE.least) return 1;
  const [held, training] = [valid, graph.facts()].map((facts) => {
    const sample = random.permutation(facts.size).subarray(0, LINK_SAMPLE.most);
    const linked = sample.filter((i) =>
      isLinked(graph, facts.head(i), forward(facts.relation(i)), facts.tail(i)),
    ).length;
    return { linked, others: sample.length - linked };
  });
  const highest =
    (mostLikely(held.linked) / leastLikely(held.others)) * (mostLikely(training.others) / leastLikely(training.linked));
  if (!(highest < LINK_SAMPLE.gap)) return 1;
  const odds = ({ linked, others }: typeof held): number => (linked + 5) / (others + 5);
  return rounded(Math.min(highest, odds(held) / odds(training)));
}
