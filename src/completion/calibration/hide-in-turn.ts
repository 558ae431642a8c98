// Hides recorded facts one after another, and asks for them. The rest of the graph stays whole, so each is seen just as a
// fact that is really missing would be.
import { bestCandidates } from '../../evaluation/best-candidates.js';
import { scoreOf } from '../../evaluation/scores.js';
import { relationOf, reversed } from '../../graph/direction.js';
import { MOST_PRIOR_LOOKS } from '../../ranker/constants.js';
import { type PairScorer, Feature } from '../../ranker/pair-scorer.js';
import type { Random } from '../../support/random.js';
import { REHEARSAL } from '../constants.js';
import type { SlotModel } from '../slots/slot-model.js';
import { chanceFeatures } from './evidence.js';

/** What one end's query said of a hidden fact. */
export interface HiddenEnd {
  features: number[];
  known: number;
  odds: number;
  isFirst: boolean;
}

export interface HiddenFacts {
  ends: [HiddenEnd, HiddenEnd][];
  /** For each side: the hidden answers, and their best rivals. */
  examples: { rows: number[]; labels: number[]; weights: number[] }[];
}

/** For the relation that the scorer is using. A sample of `count` facts is hidden, or all if there are no more. */
export function hideInTurn(scorer: PairScorer, slots: SlotModel, count: number, random: Random): HiddenFacts {
  const { graph } = scorer;
  const facts = graph.facts(relationOf(scorer.sides[0].model.directed));
  const examples = [0, 1].map((): HiddenFacts['examples'][number] => ({ rows: [], labels: [], weights: [] }));
  const view = new Float64Array(Feature.Count);

  function ask(side: number, source: number, answer: number, wholeSlot: boolean): HiddenEnd {
    const { directed } = scorer.sides[side].model;
    const all = graph.neighbours(source, directed);
    const hidden = wholeSlot && all.length <= REHEARSAL.wholeSlot.most ? all : [answer];
    const asked = scorer.ask(side, source, hidden);

    const add = (entity: number, standing: number, label: number, weight: number): number[] => {
      asked.describe(entity, view, 0);
      const odds = slots.odds(
        entity,
        reversed(directed),
        graph.fanOut(entity, reversed(directed)) - label,
        label === 1,
      );
      const features = chanceFeatures(standing, view[Feature.Lift], view[Feature.Confidence], asked.known, odds);
      // Right and wrong ones are taken by the same test. Otherwise a poor score would be a sign of being right.
      if (standing < Math.log(REHEARSAL.leastShare)) return features;
      examples[side].rows.push(...features);
      examples[side].labels.push(label);
      examples[side].weights.push(weight);
      return features;
    };
    const best = bestCandidates(
      asked.scores,
      asked.spared + REHEARSAL.rivals,
      (entity) => asked.isAnswer(entity),
      -Infinity,
      MOST_PRIOR_LOOKS,
    );
    // The first few may be facts that are really missing, so they are no examples.
    const rivals = best.slice(asked.spared);
    for (const { entity } of rivals) {
      add(entity, asked.sparedShareOf(entity), 0, 1);
      // Every query has a best candidate. This is how one looks where the right answer is not in the graph at all.
      add(entity, asked.sparedShareOf(entity, true), 0, REHEARSAL.noAnswerWeight);
    }
    const isFirst = scoreOf(asked.scores, answer) > (rivals.at(0)?.score ?? -Infinity);
    return {
      features: add(answer, asked.sparedShareOf(answer), 1, 1),
      known: asked.known,
      odds: slots.odds(source, directed, asked.known, true),
      isFirst,
    };
  }

  const ends = Array.from(random.permutation(facts.size).subarray(0, count).sort(), (i): [HiddenEnd, HiddenEnd] => {
    const emptied = random.next() < REHEARSAL.wholeSlot.share ? random.below(2) : -1;
    return [ask(0, facts.head(i), facts.tail(i), emptied === 0), ask(1, facts.tail(i), facts.head(i), emptied === 1)];
  });
  return { ends, examples };
}
