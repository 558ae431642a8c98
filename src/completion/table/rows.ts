// A row of the candidate table: what the two queries of one fact say of it, and what the slot model says of its two slots.
import { type Directed, reversed } from '../../graph/direction.js';
import { Feature, PAIR_WIDTH } from '../../ranker/pair-scorer.js';
import { clamp } from '../../support/numeric.js';
import { type SlotModel, SLOTS, SlotState } from '../../graph/slot-model.js';

/** One end of a row. The columns before `Odds` are the inputs of the chance that the candidate is its slot's answer. */
export const enum Column {
  Constant,
  Lift,
  Confidence,
  OtherOdds,
  Share,
  Rest,
  Known,
  /** That the slot lacks an answer. */
  Odds,
  Count,
}

export const CHANCE_FEATURES: number = Column.Odds;
export const ROW_WIDTH = 2 * Column.Count;

/** Writes the rows of one relation. A recorded fact is described as if it were not recorded. */
export class RowWriter {
  constructor(
    readonly slots: SlotModel,
    /** From the head to the tail. */
    readonly directed: Directed,
  ) {}

  directedOf(side: number): Directed {
    return side === 0 ? this.directed : reversed(this.directed);
  }

  /** `features` holds from `from` on what the query of `source` says of `target`. Each column is scaled to a spread of about 1. */
  end(
    features: Float64Array,
    from: number,
    side: number,
    source: number,
    target: number,
    row: Float64Array,
    at = 0,
  ): void {
    const { slots } = this;
    const [own, other] = [this.directedOf(side), this.directedOf(1 - side)];
    const isRecorded = slots.graph.hasEdge(source, own, target);
    const otherOdds = slots.odds(target, other, slots.graph.fanOut(target, other) - Number(isRecorded), isRecorded);
    const [share, confidence] = [features[from + Feature.SparedShare], features[from + Feature.Confidence]];
    row[at + Column.Constant] = 1;
    row[at + Column.Lift] = clamp(features[from + Feature.Lift], -10, 30) / 5;
    row[at + Column.Confidence] = Math.log((confidence + 0.01) / (1.02 - Math.min(1, confidence))) / 2;
    row[at + Column.OtherOdds] = Math.log(clamp(otherOdds, SLOTS.lowestOdds, SLOTS.highestOdds)) / 2;
    row[at + Column.Share] = Math.max(-8, share) / 2;
    row[at + Column.Rest] = -Math.log(Math.max(0.01, -Math.expm1(Math.min(0, share)))) / 2;
    this.answers(source, own, features[from + Feature.Known], isRecorded, row, at);
  }

  /** Whether a slot decides alone how evident an absent fact is: it is empty, and that of the other end is not. */
  decidesAlone(side: number, source: number, target: number): boolean {
    const { slots } = this;
    return (
      slots.stateOf(source, this.directedOf(side)) === SlotState.Empty &&
      slots.stateOf(target, this.directedOf(1 - side)) !== SlotState.Empty
    );
  }

  /** Only the columns that need no query, for a slot with so many answers hidden. */
  slot(side: number, source: number, hidden: number, row: Float64Array, at: number): void {
    const directed = this.directedOf(side);
    this.answers(source, directed, this.slots.graph.fanOut(source, directed) - hidden, hidden > 0, row, at);
  }

  fact(features: Float64Array, pair: number, head: number, tail: number, row: Float64Array, at = 0): void {
    this.end(features, pair * PAIR_WIDTH, 0, head, tail, row, at);
    this.end(features, pair * PAIR_WIDTH + Feature.Count, 1, tail, head, row, at + Column.Count);
  }

  private answers(
    source: number,
    directed: Directed,
    known: number,
    isRecorded: boolean,
    row: Float64Array,
    at: number,
  ): void {
    row[at + Column.Known] = Math.log1p(Math.min(known, 100)) / 2;
    row[at + Column.Odds] = this.slots.odds(source, directed, known, isRecorded);
  }
}

/** Whether the end of a row that starts at `at` is a slot with no answer, which like entities fill. */
export function isEmpty(row: Float64Array, at: number): boolean {
  return row[at + Column.Known] === 0 && row[at + Column.Odds] >= SLOTS.emptyOdds;
}

/** The log-odds that the candidate is among the answers that its slot lacks, if it lacks any. */
export function chanceOf(weights: number[], row: ArrayLike<number>, at: number): number {
  let sum = 0;
  for (let i = 0; i < CHANCE_FEATURES; i++) sum += row[at + i] * weights[i];
  return sum;
}
