// The recorded rows of the table. Facts are hidden one after another and asked for. The rest of the graph stays whole, so
// each is seen just as a fact that is really missing would be.
import { bestCandidates } from '../../evaluation/best-candidates.js';
import { scoreOf } from '../../evaluation/scores.js';
import { MOST_PRIOR_LOOKS } from '../../ranker/constants.js';
import { Feature, type Pairs, type PairScorer } from '../../ranker/pair-scorer.js';
import type { Random } from '../../support/random.js';
import { TABLE, TUNING } from '../constants.js';
import { CHANCE_FEATURES, Column, isEmpty, ROW_WIDTH, type RowWriter } from './rows.js';

/** The folds of the cross-fitting. Fact `i` is in fold `i % FOLDS`. */
export const FOLDS = 2;

export interface RecordedRows {
  rows: Float64Array;
  /** For each fact, a bit for each side on which it came first. */
  firsts: Uint8Array;
  /** For each fact, whether other answers of its slot were hidden with it. */
  wholeSlots: Uint8Array;
  /** For each fold and side: the hidden answers and their best rivals, as labelled examples of the chance. */
  examples: { rows: number[]; labels: number[]; weights: number[] }[][];
}

/** For the relation that the scorer is using. A fact that the graph lacks needs no hiding. `asked` is the side whose slots are sampled. */
export function rehearse(
  scorer: PairScorer,
  writer: RowWriter,
  facts: Pairs,
  asked: number,
  random: Random,
): RecordedRows {
  const { graph } = scorer;
  const count = facts[0].length;
  const [rows, firsts, wholeSlots] = [
    new Float64Array(count * ROW_WIDTH),
    new Uint8Array(count),
    new Uint8Array(count),
  ];
  const examples: RecordedRows['examples'] = Array.from({ length: FOLDS }, () =>
    [0, 1].map(() => ({ rows: [], labels: [], weights: [] })),
  );
  const [features, end] = [new Float64Array(Feature.Count), new Float64Array(Column.Count)];

  function hiddenOf(fact: number, side: number, wholeSlot: boolean): ArrayLike<number> {
    const [source, answer, directed] = [facts[side][fact], facts[1 - side][fact], writer.directedOf(side)];
    const all = graph.neighbours(source, directed);
    return !graph.hasEdge(source, directed, answer) ? [] : wholeSlot && all.length <= TABLE.wholeSlot ? all : [answer];
  }

  function ask(fact: number, side: number, hidden: ArrayLike<number>): void {
    const [source, answer, own] = [facts[side][fact], facts[1 - side][fact], examples[fact % FOLDS][side]];
    const query = scorer.ask(side, source, hidden);
    const add = (entity: number, share: number, weight: number): void => {
      query.describe(entity, features, 0);
      features[Feature.SparedShare] = share;
      writer.end(features, 0, side, source, entity, end);
      // Right and wrong ones are taken by the same test. Otherwise a poor score would be a sign of being right.
      if (share < Math.log(TUNING.leastShare ** 2) || hidden.length === 0) return;
      for (let i = 0; i < CHANCE_FEATURES; i++) own.rows.push(end[i]);
      own.labels.push(Number(entity === answer));
      own.weights.push(weight);
    };
    const isAnswer = (entity: number): boolean => entity === answer || query.isAnswer(entity);
    // The first few may be facts that are really missing, so they are no examples.
    const rivals = bestCandidates(
      query.scores,
      query.spared + TABLE.rivals,
      isAnswer,
      -Infinity,
      MOST_PRIOR_LOOKS,
    ).slice(query.spared);
    for (const { entity } of rivals) {
      add(entity, query.sparedShareOf(entity), 1);
      // Every query has a best candidate. This is how one looks where the right answer is not in the graph at all.
      add(entity, query.sparedShareOf(entity, true), TUNING.noAnswerWeight);
    }
    add(answer, query.sparedShareOf(answer), 1);
    rows.set(end, fact * ROW_WIDTH + side * Column.Count);
    if (scoreOf(query.scores, answer) > (rivals.at(0)?.score ?? -Infinity)) firsts[fact] |= 1 << side;
  }

  for (let fact = 0; fact < count; fact++) {
    const emptied = random.next() < TUNING.wholeSlotShare ? random.below(2) : -1;
    const hidden = [0, 1].map((side) => hiddenOf(fact, side, emptied === side));
    if (hidden.some(({ length }) => length > 1)) wholeSlots[fact] = 1;
    const [own, other] = [asked, 1 - asked].map((side) => {
      const at = fact * ROW_WIDTH + side * Column.Count;
      writer.slot(side, facts[side][fact], hidden[side].length, rows, at);
      return isEmpty(rows, at);
    });
    ask(fact, asked, hidden[asked]);
    // An empty slot decides alone how evident its answer is. The other end, often a hub, then only gives examples of the chance.
    if (!own || other || Math.floor(fact / FOLDS) % TABLE.idleEndEvery === 0) ask(fact, 1 - asked, hidden[1 - asked]);
  }
  return { rows, firsts, wholeSlots, examples };
}
