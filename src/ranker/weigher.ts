import { Background } from '../evaluation/background.js';
import type { Scores } from '../evaluation/scores.js';
import { reversed } from '../graph/direction.js';
import { type SparseVector, sparseVectorOf } from '../support/sparse-vector.js';
import type { Firings } from './features/firings.js';
import { Common, logCount, logScale, Summary } from './features/layout.js';
import { alikeEntities } from './features/profiles.js';
import type { RuleMatcher } from './features/rule-matcher.js';

/** Turns what a matcher found into scores, under the weights of the directed relation that it is using. */
export class Weigher {
  private readonly reached: SparseVector;
  private readonly priors = new Float64Array(Common.Count);

  constructor(
    private readonly matcher: RuleMatcher,
    private readonly countsIsolated = true,
  ) {
    this.reached = sparseVectorOf(matcher.graph.entityCount);
  }

  /** The priors of every entity. This is the one step that costs in proportion to the graph, once for each relation. */
  background(weights: Float64Array): Background {
    const { classOf, sizes, examples } = alikeEntities(this.matcher.graph, reversed(this.matcher.directed));
    const scores = new Float64Array(sizes.length);
    for (let level = 0; level < scores.length; level++) scores[level] = this.prior(examples[level], 0, weights);
    const isolated = this.countsIsolated ? -1 : examples.findIndex((entity) => this.matcher.graph.degree(entity) === 0);
    return new Background(classOf, scores, sizes, isolated);
  }

  /** The positions in `reached` are the slots of the firings. The result holds until the next call. */
  weigh(weights: Float64Array, background: Background, hidden: ArrayLike<number>): Scores {
    const { matcher, reached } = this;
    const { firings, linked } = matcher;
    const { candidates, entrySlots, entryValues } = firings;
    reached.clear();
    for (let slot = 0; slot < candidates.size; slot++) {
      const entity = candidates.items[slot];
      reached.add(entity, slot === 0 ? weights[Common.Self] : background.scoreOf(entity));
    }
    const scores = reached.values;
    for (let i = 0; i < hidden.length; i++) {
      if (hidden[i] !== matcher.source) scores[firings.slotOf(hidden[i])] = this.prior(hidden[i], 1, weights);
    }
    for (let i = 0; i < linked.size; i++) scores[linked.items[i]] += weights[Common.Linked];
    for (let first = 0; first < Summary.PerCandidate; first += Summary.PerFamily)
      addFamily(firings, first, weights, scores);
    for (let run = 0, entry = 0; run < firings.listedRuns; run++) {
      const key = matcher.layout.rule(firings.rules.items[run]);
      const weight = weights[key];
      const perLog = weights[key + 1];
      for (const end = firings.bounds.items[run + 1]; entry < end; entry++) {
        scores[entrySlots[entry]] += weight + perLog * logCount(entryValues[entry] | 0);
      }
    }
    return { reached, background };
  }

  prior(entity: number, lost: number, weights: Float64Array): number {
    const { matcher, priors } = this;
    const { graph } = matcher;
    const asked = reversed(matcher.directed);
    let sum = 0;
    let uses = 0;
    for (let group = graph.firstGroup(entity), end = graph.firstGroup(entity + 1); group < end; group++) {
      const role = graph.directedOf(group);
      if (role === asked) uses = graph.groupSize(group);
      else sum += weights[Common.Count + role];
    }
    matcher.priors(entity, lost, priors, uses);
    for (let key = Common.HasOne; key < Common.Count; key++) sum += weights[key] * priors[key];
    return sum;
  }
}

/** Adds the summaries of one family, which start at `first`. Its eight weights stay in registers. */
function addFamily(
  { candidates, summaries, summaryBits: bits }: Firings,
  first: number,
  weights: Float64Array,
  scores: Float64Array,
): void {
  const a = weights[2 * first];
  const logA = weights[2 * first + 1];
  const b = weights[2 * first + 2];
  const logB = weights[2 * first + 3];
  const c = weights[2 * first + 4];
  const logC = weights[2 * first + 5];
  const sum = weights[2 * first + 6];
  const logSum = weights[2 * first + 7];
  for (let slot = 0, at = first, count = candidates.size; slot < count; slot++, at += Summary.PerCandidate) {
    if (bits[at] === 0) continue;
    scores[slot] +=
      a * summaries[at] +
      logA * logScale(bits[at]) +
      (b * summaries[at + 1] + logB * logScale(bits[at + 1])) +
      (c * summaries[at + 2] +
        logC * logScale(bits[at + 2]) +
        (sum * summaries[at + 3] + logSum * logScale(bits[at + 3])));
  }
}
