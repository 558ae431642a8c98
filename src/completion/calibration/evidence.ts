// How strong the evidence for a fact is, as one cell of a small table (docs/probabilities.md). The cells are coarse on
// purpose: finer ones could tell the facts that are really missing from the rehearsed ones, and then none would seem missing.
import { backward, type Directed, forward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { PAIR_WIDTH, Feature } from '../../ranker/pair-scorer.js';
import { clamp, sigmoid } from '../../support/numeric.js';
import { SLOTS } from '../constants.js';
import type { SlotModel } from '../slots/slot-model.js';

export const enum SlotState {
  /** It has no answer, and most entities like this one have some. */
  Empty,
  /** Entities like this one often have more answers. */
  Open,
  /** They seldom do. */
  Full,
  Count,
}

function slotState(known: number, odds: number): SlotState {
  return known === 0 && odds >= SLOTS.emptyOdds
    ? SlotState.Empty
    : odds >= SLOTS.openOdds
      ? SlotState.Open
      : SlotState.Full;
}

/** The lowest chance of each band of evidence. A candidate below the first is not counted. */
export const BANDS = [0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.82, 0.91, 0.96, 0.985];
export const CELLS = SlotState.Count * BANDS.length;

export const CHANCE_FEATURES = 7;

/** What says that a candidate is the answer which its slot lacks. `otherOdds` are those of its own slot, at the other end. */
export function chanceFeatures(
  logShare: number,
  lift: number,
  confidence: number,
  known: number,
  otherOdds: number,
): number[] {
  return [
    1,
    clamp(lift, -10, 30) / 5,
    Math.log((confidence + 0.01) / (1.02 - Math.min(1, confidence))) / 2,
    Math.log(clamp(otherOdds, 0.005, SLOTS.highestOdds)) / 2,
    Math.max(-8, logShare) / 2,
    -Math.log(Math.max(0.01, -Math.expm1(Math.min(0, logShare)))) / 2,
    Math.log1p(Math.min(known, 100)) / 2,
  ];
}

/** One end's evidence for a fact. */
export interface EndEvidence {
  state: SlotState;
  /** That the candidate is among the answers that the slot lacks, if it lacks any. */
  chance: number;
  /** However few are absent, a candidate is no likelier than this. */
  plausible: number;
  /** By which the better end is chosen. */
  strength: number;
}

export function endEvidence(weights: number[], features: number[], known: number, odds: number): EndEvidence {
  const chance = sigmoid(features.reduce((sum, feature, i) => sum + feature * weights[i], 0));

  const state = slotState(known, odds);
  // The more answers a slot has, the more of its "wrong" candidates were missing facts, and the more its chance understates.
  const plausible = chance ** (1 / (1 + (2 * Math.min(known, SLOTS.mostAnswers)) / SLOTS.mostAnswers));
  return {
    state,
    chance,
    plausible,
    strength: chance * (state === SlotState.Empty ? 1 : 0.8 * Math.min(1, odds / SLOTS.emptyOdds) ** 0.5),
  };
}

/** The evidence of both ends together. */
export interface FactEvidence {
  /** The end that speaks better for the fact, and the state of its slot. */
  side: number;
  state: SlotState;
  level: number;

  plausible: number;
}

/** Where only one slot is empty, it needs an answer whatever the other end thinks. Otherwise both ends must agree. */
export function factEvidence(ends: EndEvidence[]): FactEvidence {
  const [first, second] = ends.map(({ state, strength }) => strength + Number(state === SlotState.Empty));
  const side = second > first ? 1 : 0;
  const { state, chance, plausible } = ends[side];
  const other = ends[1 - side];
  const agreed = state !== SlotState.Empty ? chance * Math.sqrt(other.chance) : Math.min(chance, other.chance);
  const level = state === SlotState.Empty && other.state !== SlotState.Empty ? chance : agreed;
  return { side, state, level, plausible };
}

/** -1 for evidence that is too weak to count. */
export function cellOf({ state, level }: FactEvidence): number {
  const band = BANDS.findLastIndex((least) => level >= least);
  return band < 0 ? -1 : state * BANDS.length + band;
}

/** Reads the evidence from the views of one relation's absent facts. */
export class EvidenceReader {
  private readonly sides: Directed[];

  /** `weights` are those of the chance, for each side. */
  constructor(
    private readonly weights: number[][],
    relation: number,
    private readonly graph: Graph,
    private readonly slotModel: SlotModel,
  ) {
    this.sides = [forward(relation), backward(relation)];
  }

  stateOf(side: number, source: number): SlotState {
    const known = this.graph.fanOut(source, this.sides[side]);
    return slotState(known, this.slotModel.odds(source, this.sides[side], known));
  }

  end(views: Float64Array, at: number, side: number, source: number, target: number): EndEvidence {
    const { graph, slotModel, sides } = this;
    // A recorded fact is seen as if it were not recorded.
    const isRecorded = graph.hasEdge(source, sides[side], target);
    const known = views[at + Feature.Known];
    const otherOdds = slotModel.odds(
      target,
      sides[1 - side],
      graph.fanOut(target, sides[1 - side]) - Number(isRecorded),
      isRecorded,
    );
    const features = chanceFeatures(
      views[at + Feature.SparedShare],
      views[at + Feature.Lift],
      views[at + Feature.Confidence],
      known,
      otherOdds,
    );
    return endEvidence(this.weights[side], features, known, slotModel.odds(source, sides[side], known, isRecorded));
  }

  fact(views: Float64Array, pair: number, head: number, tail: number): FactEvidence {
    return factEvidence([
      this.end(views, pair * PAIR_WIDTH, 0, head, tail),
      this.end(views, pair * PAIR_WIDTH + Feature.Count, 1, tail, head),
    ]);
  }
}

export function middleOf(band: number): number {
  return (BANDS[band] + (BANDS[band + 1] ?? 1)) / 2;
}
