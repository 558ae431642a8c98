// Turns a matched query into a training example. A softmax over every entity would be too slow, so the example holds
// the wrong candidates that score highest now, and a sample of the rest that is weighted by how many it stands for.
import type { Scores } from '../../evaluation/scores.js';
import { grown, IntList, selectHighest } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import { MOST_NEGATIVE_DRAWS, NEGATIVES } from '../constants.js';
import { Common, logCount, logScale, Summary } from '../features/layout.js';
import type { Query, RuleMatcher } from '../features/rule-matcher.js';
import { MOST_ROWS, type QueryExamples } from './query-examples.js';

export class ExampleBuilder {
  /** The slot of each row. */
  private readonly chosen = new IntList();
  /** One more than the row of each slot; 0 when it has none. */
  private rows = new Int32Array(64);
  private readonly wrong = new IntList();
  private readonly priors = Array.from({ length: MOST_ROWS }, () => new Float64Array(Common.Count));
  private readonly counts = new Float64Array(MOST_ROWS);

  constructor(private readonly matcher: RuleMatcher) {}

  /** `scores` are those of the query that the matcher holds. With `commonOnly`, only the common features are kept. */
  add(examples: QueryExamples, query: Query, scores: Scores, commonOnly: boolean, random: Random): void {
    const { firings } = this.matcher;
    const choose = (entity: number, standsFor: number): void => {
      this.chosen.push(firings.admit(entity));
      examples.addCandidate(commonOnly || entity === query.source ? -1 : entity, Math.log(standsFor));
    };
    this.chosen.clear();
    for (let i = 0; i < query.hidden.length; i++) choose(query.hidden[i], 1);
    this.chooseNegatives(scores, choose, random);
    this.rows = grown(this.rows, firings.candidates.size);
    this.chosen.view().forEach((slot, row) => (this.rows[slot] = row + 1));
    this.addCommon(examples, query.hidden.length);
    if (!commonOnly) this.addRuns(examples);
    for (const slot of this.chosen.view()) this.rows[slot] = 0;
    examples.endQuery(query.hidden.length);
  }

  private chooseNegatives(
    { reached, background }: Scores,
    choose: (entity: number, standsFor: number) => void,
    random: Random,
  ): void {
    const { wrong } = this;
    const { graph, firings, known } = this.matcher;
    wrong.clear();
    for (let slot = 0; slot < reached.size; slot++) if (!known.has(reached.keys[slot])) wrong.push(slot);
    const slots = wrong.view();
    const hardest = Math.min(NEGATIVES.hardest, slots.length);
    selectHighest(slots, reached.values, hardest);
    const drawn = Math.min(NEGATIVES.reached, slots.length - hardest);
    for (let i = 0; i < hardest + drawn; i++) {
      const j = i < hardest ? i : i + random.below(slots.length - i);
      choose(reached.keys[slots[j]], i < hardest ? 1 : (slots.length - hardest) / drawn);
      slots[j] = slots[i];
    }

    let left = graph.candidateCount - known.size - slots.length;
    const isLeft = (entity: number): boolean => firings.slotOf(entity) < 0 && !known.has(entity);
    const order = background.order();
    const looks = reached.size + MOST_NEGATIVE_DRAWS;
    for (let i = 0, taken = 0; left > 0 && taken < NEGATIVES.likeliestUnreached && i < looks; i++) {
      if (!isLeft(order[i])) continue;
      choose(order[i], 1);
      taken++;
      left--;
    }
    const sampled = Math.min(NEGATIVES.unreached, left);
    for (let i = 0, taken = 0; taken < sampled && i < 4 * looks; i++) {
      const entity = random.below(graph.candidateCount);
      if (!isLeft(entity)) continue;
      choose(entity, left / sampled);
      taken++;
    }
  }

  private addCommon(examples: QueryExamples, answers: number): void {
    const { matcher, priors, rows } = this;
    const { summaries, summaryBits, candidates } = matcher.firings;
    const chosen = this.chosen.view();
    for (let key = 0; key < 2 * Summary.PerCandidate; key++) {
      for (let row = 0; row < chosen.length; row++) {
        const at = chosen[row] * Summary.PerCandidate + (key >> 1);
        if (summaryBits[at] !== 0) examples.add(row, key & 1 ? logScale(summaryBits[at]) : summaries[at]);
      }
      examples.endColumn(key);
    }
    if (rows[0] > 0) examples.add(rows[0] - 1, 1);
    examples.endColumn(Common.Self);
    for (const slot of matcher.linked.view()) if (rows[slot] > 0) examples.add(rows[slot] - 1, 1);
    examples.endColumn(Common.Linked);
    chosen.forEach((slot, row) => matcher.priors(candidates.items[slot], row < answers ? 1 : 0, priors[row]));
    for (let key = Common.HasOne; key < Common.Count; key++) {
      for (let row = 0; row < chosen.length; row++)
        if (chosen[row] !== 0 && priors[row][key] !== 0) examples.add(row, priors[row][key]);
      examples.endColumn(key);
    }
  }

  private addRuns(examples: QueryExamples): void {
    const { matcher, rows, counts } = this;
    const { firings } = matcher;
    const { entrySlots, entryValues } = firings;
    const bounds = firings.bounds.items;
    for (let run = 0; run < firings.listedRuns; run++) {
      const key = matcher.layout.rule(firings.rules.items[run]);
      const start = examples.entryCount;
      for (let entry = bounds[run], end = bounds[run + 1]; entry < end; entry++) {
        const row = rows[entrySlots[entry]] - 1;
        if (row < 0) continue;
        examples.add(row, 1);
        counts[row] = entryValues[entry];
      }
      examples.endColumn(key);
      for (let i = start, end = examples.entryCount; i < end; i++) {
        const row = examples.rows[i];
        if (counts[row] > 1) examples.add(row, logCount(counts[row] | 0));
        counts[row] = 0;
      }
      examples.endColumn(key + 1);
    }
  }
}
