// Scores whole facts: once as the answer to the tail query, and once as the answer to the head query.
import { bestCandidates, type Candidate } from '../evaluation/best-candidates.js';
import { rankCountsOf } from '../evaluation/ranks.js';
import { scoreOf, type Scores } from '../evaluation/scores.js';
import type { Graph } from '../graph/graph.js';
import { groupBy } from '../support/lists.js';
import { sigmoid, softplus } from '../support/numeric.js';
import { APPEAL, MOST_PRIOR_LOOKS, SPARED } from './constants.js';
import { Family, Summary } from './features/layout.js';
import { hidesTogether } from './features/rule-matcher.js';
import { type RelationModel, RuleScorer, type Scoring } from './rule-scorer.js';

/** What one query says of one candidate. */
export const enum Feature {
  Score,
  /** The log of its softmax probability, known answers left out. */
  Share,
  /** Its score over the log of the summed priors. Unlike the share, this stays low where nothing supports any candidate. */
  Lift,
  /** The highest confidence of a rule that reached it. It is 0 only if none did, even where rules have no confidence. */
  Confidence,
  /** How many answers the query already has. */
  Known,
  /** The log of its share once its best few rivals are set aside, since a query with many answers may lack several. */
  SparedShare,
  /** The most convincing rule that reached it: its family, or -1; its number as in `Firings`; and how convincing it is. */
  Family,
  Rule,
  Appeal,
  Count,
}

/** A pair's numbers: the tail query's features, then the head query's. */
export const PAIR_WIDTH = 2 * Feature.Count;

/** Facts of one relation: their heads, then their tails. Side 0 starts at the head and asks for the tail. */
export type Pairs = [ArrayLike<number>, ArrayLike<number>];

/** The parts of a model for the two sides of one relation. */
export type RelationParts = [RelationModel, RelationModel];

/** One scored query. It holds until the scorer is used again. */
export class ScoredQuery {
  readonly scores: Scores;
  /** The log of the summed exponentials of the scores of everything but the recorded answers. */
  readonly logAbsent: number;
  readonly known: number;
  private best: Candidate[] | undefined;

  constructor(
    private readonly scorer: RuleScorer,
    source: number,
    private readonly hidden: ArrayLike<number>,
  ) {
    this.scores = scorer.score(source, undefined, hidden);
    this.known = scorer.matcher.known.size - hidden.length;
    this.logAbsent = scorer.logAbsent(this.scores);
  }

  isAnswer(entity: number): boolean {
    return this.scorer.matcher.known.has(entity);
  }

  /** The score of an absent candidate whose share, times one more than the known answers, is `expected`. */
  scoreFor(expected: number): number {
    return this.logAbsent - Math.log1p(this.known) + Math.log(expected);
  }

  /** How many absent candidates are taken to be answers too, and so no rivals. */
  get spared(): number {
    return Math.min(SPARED.most, Math.floor(SPARED.perAnswer * this.known));
  }

  /** The spared candidates, and the next best. */
  private get leaders(): Candidate[] {
    const isAnswer = (entity: number): boolean => this.isAnswer(entity);
    return (this.best ??=
      this.spared > 0 ? bestCandidates(this.scores, this.spared + 1, isAnswer, -Infinity, MOST_PRIOR_LOOKS) : []);
  }

  /** No absent candidate with a lower score has this spared share. */
  scoreForSpared(share: number): number {
    const rest = this.leaders
      .slice(0, this.spared)
      .reduce((left, { score }) => left - Math.exp(score - this.logAbsent), 1);
    return this.logAbsent + Math.log(share * Math.max(1e-12, rest));
  }

  /** As `Feature.SparedShare`. Hidden answers are rivals too, unless `asIfAbsent` asks how it would be without them. */
  sparedShareOf(entity: number, asIfAbsent = false): number {
    const { scores, spared, hidden, logAbsent, leaders } = this;
    const own = Math.exp(Math.min(50, scoreOf(scores, entity) - logAbsent));
    let rest = this.isAnswer(entity) ? 1 : 1 - own;
    for (let i = 0, left = spared; i < leaders.length && left > 0; i++) {
      if (leaders[i].entity === entity) continue;
      rest -= Math.exp(leaders[i].score - logAbsent);
      left--;
    }
    for (let i = 0; i < hidden.length && !asIfAbsent; i++)
      if (hidden[i] !== entity) rest += Math.exp(Math.min(50, scoreOf(scores, hidden[i]) - logAbsent));
    return -Math.log1p(Math.max(1e-12, rest) / own);
  }

  /** `entity` is one of the hidden answers if there are any, and else no answer at all. */
  describe(entity: number, into: Float64Array, at: number): void {
    const { firings } = this.scorer.matcher;
    const score = scoreOf(this.scores, entity);
    const slot = firings.slotOf(entity);
    let confidence = 0;
    for (let i = 0; i < Summary.PerCandidate && slot >= 0; i += Summary.PerFamily) {
      confidence = Math.max(confidence, firings.summaries[slot * Summary.PerCandidate + i]);
    }
    if (confidence === 0 && slot >= 0 && firings.isListed(slot)) confidence = Number.EPSILON;
    into[at + Feature.Score] = score;
    into[at + Feature.Share] = this.hidden.length > 0 ? -softplus(this.logAbsent - score) : score - this.logAbsent;
    into[at + Feature.Lift] = score - this.scores.background.logTotal;
    into[at + Feature.Confidence] = confidence;
    into[at + Feature.Known] = this.known;
    into[at + Feature.SparedShare] = this.sparedShareOf(entity);
    into[at + Feature.Family] = -1;
    into[at + Feature.Appeal] = 0;
  }

  /** Adds the best rule to a candidate's features. This reads all that fired, so it is kept for the facts that may be offered. */
  noteRule(entity: number, into: Float64Array, at: number): void {
    const { model, weights, matcher } = this.scorer;
    const { firings } = matcher;
    const slot = firings.slotOf(entity);
    const slots = firings.entrySlots.subarray(0, firings.entryCount);
    const bounds = firings.bounds.items;
    for (let run = 0, entry = -1; slot >= 0 && (entry = slots.indexOf(slot, entry + 1)) >= 0;) {
      while (bounds[run + 1] <= entry) run++;
      const family: Family = firings.families.items[run];
      const rule = firings.rules.items[run];
      let appeal = APPEAL.namingAnEntity * firings.entryValues[entry];
      if (family === Family.Listed) {
        const body = model.bodies[rule];
        // A rule that a person added has no confidence, only its weight.
        const confidence = model.confidences[rule] || 2 * sigmoid(weights[matcher.layout.rule(rule)]) - 1;
        appeal = confidence * APPEAL.eachStep ** ((Array.isArray(body) ? body : body.body).length - 1);
      }
      if (appeal > into[at + Feature.Appeal]) into.set([family, rule, appeal], at + Feature.Family);
    }
  }
}

export class PairScorer {
  readonly sides: [RuleScorer, RuleScorer];

  constructor(
    readonly graph: Graph,
    scoring: Scoring,
    keptScores = 0,
  ) {
    this.sides = [new RuleScorer(graph, scoring, keptScores), new RuleScorer(graph, scoring, keptScores)];
  }

  use(parts: RelationParts): this {
    this.sides.forEach((scorer, side) => scorer.use(parts[side]));
    return this;
  }

  ask(side: number, source: number, hidden: ArrayLike<number> = []): ScoredQuery {
    return new ScoredQuery(this.sides[side], source, hidden);
  }

  /**
   * `PAIR_WIDTH` numbers for each pair. A recorded fact is scored as if it were not recorded. With the `known` facts to filter
   * by, each pair has its best rules too, and the ranks of each tail and head follow at the end, with ties at their mean.
   */
  features(pairs: Pairs, known?: Graph): Float64Array {
    const { length } = pairs[0];
    const features = new Float64Array((PAIR_WIDTH + (known ? 2 : 0)) * length);
    const all = Array.from(pairs[0], (_, i) => i);
    for (const side of [0, 1]) {
      const noteRanks = (source: number, some: number[], { scores }: ScoredQuery): void => {
        if (!known) return;
        const [{ directed }, targets] = [this.sides[side].model, some.map((i) => pairs[1 - side][i])];
        rankCountsOf(scores, targets, known.neighbours(source, directed)).forEach(({ higher, tied }, j) => {
          const others = tied - Number(!known.hasEdge(source, directed, targets[j]));
          features[PAIR_WIDTH * length + 2 * some[j] + side] = higher + 1 + others / 2;
        });
      };
      this.fill(side, pairs, all, features, !!known, noteRanks);
    }
    return features;
  }

  /** Writes one side's features of the chosen pairs. Pairs with the same source share a query. */
  fill(
    side: number,
    pairs: Pairs,
    chosen: number[],
    features: Float64Array,
    withRules = false,
    onQuery?: (source: number, some: number[], asked: ScoredQuery) => void,
  ): void {
    const { graph } = this;
    const { directed } = this.sides[side].model;
    const targets = pairs[1 - side];
    for (const [source, group] of groupBy(chosen, (i) => pairs[side][i])) {
      const isRecorded = (i: number): boolean => graph.hasEdge(source, directed, targets[i]);
      const answer = (some: number[], hidden: number[]): void => {
        if (some.length === 0) return;
        const asked = this.ask(side, source, hidden);
        onQuery?.(source, some, asked);
        for (const i of some) {
          asked.describe(targets[i], features, i * PAIR_WIDTH + side * Feature.Count);
          if (withRules) asked.noteRule(targets[i], features, i * PAIR_WIDTH + side * Feature.Count);
        }
      };
      answer(
        group.filter((i) => !isRecorded(i)),
        [],
      );
      const recorded = group.filter(isRecorded);
      const together = hidesTogether(graph.fanOut(source, directed));
      for (let start = 0; start < recorded.length; start += together) {
        const some = recorded.slice(start, start + together);
        answer(some, [...new Set(some.map((i) => targets[i]))]);
      }
    }
  }
}
