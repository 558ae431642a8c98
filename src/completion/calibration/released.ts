// The adapter for models of format versions 1 and 2. Every number here is part of those formats, and may not be tuned.
import { bestCandidates } from '../../evaluation/best-candidates.js';
import type { ReliabilityBin } from '../../evaluation/classification.js';
import { backward, forward } from '../../graph/direction.js';
import type { FactIds } from '../../graph/fact-list.js';
import type { Graph } from '../../graph/graph.js';
import { Feature, PAIR_WIDTH } from '../../ranker/pair-scorer.js';
import { countBelow, groupBy } from '../../support/lists.js';
import { clamp, sigmoid } from '../../support/numeric.js';
import { MOST_CANDIDATES } from '../constants.js';
import { type SlotModel, SlotState, slotState } from '../../graph/slot-model.js';
import { chanceOf, Column, ROW_WIDTH, RowWriter } from '../table/rows.js';
import { type Calibration, HIGHEST } from './calibration.js';
import type { RelationEstimate } from './estimate.js';
import { logistic, OWN_FEATURES } from './logistic.js';

export interface Version1 {
  version: 1;
  /** The share of the true facts that the graph seemed to record: overall, and for each of the model's relations. */
  completeness: number;
  shares: number[];
  /** The common weights, and `OWN_FEATURES` offsets for each relation. */
  weights: number[];
  offsets: number[];
  reliability: ReliabilityBin[];
}

export interface Version2 {
  version: 2;
  completeness: number;
  chance: number[];
  /** `ratios` is R / A for each state of a slot and each band, and `lacking` is ρ for each state. */
  relations: (Omit<RelationEstimate, 'strata' | 'usualRoom'> & { ratios: number[]; lacking: number[] })[];
  reliability: ReliabilityBin[];
}

export type ReleasedPart =
  | { version: 1; weights: number[]; factor: number }
  | { version: 2; chance: number[][]; ratios: number[]; lacking: number[] };

/** The middles of version 2's bands of evidence. */
export const BANDS = [0.03, 0.08, 0.15, 0.25, 0.4, 0.55, 0.7, 0.82, 0.91, 0.96, 0.985].map(
  (least, i, all) => (least + (all[i + 1] ?? 1)) / 2,
);

/** `position` is the relation's among those of the model. `stated` is a completeness that the user gave. */
export function releasedPart(
  stored: Version1 | Version2,
  name: string,
  position: number,
  stated?: number,
): ReleasedPart {
  if (stored.version === 2) {
    const own = stored.relations.find(({ relation }) => relation === name);
    return {
      version: 2,
      chance: own?.chance ?? [stored.chance, stored.chance],
      ratios: own?.ratios ?? Array<number>(SlotState.Count * BANDS.length).fill(0),
      lacking: (own?.lacking ?? [0, 0, 0]).map((rate) => (stated === undefined ? rate : (1 - stated) / stated)),
    };
  }
  const fitted = stored.shares[position] ?? stored.completeness;
  const rateAt = (share: number): number => Math.max(1e-6, 1 - share) / share;
  const offset = (i: number): number =>
    position >= 0 && i < OWN_FEATURES ? stored.offsets[position * OWN_FEATURES + i] : 0;
  return {
    version: 1,
    weights: stored.weights.map((weight, i) => weight + offset(i)),
    factor: rateAt(stated ?? Math.max(clamp(stored.completeness, 0.7, 0.9), fitted)) / rateAt(fitted),
  };
}

function candidatesAbove(leastShare: (probability: number) => number): Calibration['candidates'] {
  return (query, probability) =>
    bestCandidates(
      query.scores,
      MOST_CANDIDATES,
      (entity) => query.isAnswer(entity),
      query.scoreFor(leastShare(probability)),
    );
}

/** A logistic function, with ceilings for a second answer and for a fact that no rule reaches. */
export function version1(
  { weights, factor }: ReleasedPart & { version: 1 },
  relation: number,
  graph: Graph,
): Calibration {
  const ceilings = [forward(relation), backward(relation)]
    .map((directed) => graph.sourceCount(directed))
    .map((sources) => (200 * (graph.relationSize(relation) - sources + 1)) / (sources + 1));
  return {
    highest: [1, 1, 1],
    candidates: candidatesAbove((probability) => clamp(probability / (3 * factor), 0.005, 0.15)),
    probability(features, pair) {
      const ends = [pair * PAIR_WIDTH, pair * PAIR_WIDTH + Feature.Count];
      return Math.min(
        ends.some((end) => features[end + Feature.Confidence] > 0) ? HIGHEST : 0.25,
        factor * logistic(weights, features, pair),
        ...ends.map((end, side) => (features[end + Feature.Known] > 0 ? ceilings[side] : 1)),
      );
    },
  };
}

/** The formula in bands of evidence, for the state of the slot that speaks better for the fact. */
export function version2(
  { chance, ratios, lacking }: ReleasedPart & { version: 2 },
  relation: number,
  slots: SlotModel,
): Calibration {
  const [writer, row] = [new RowWriter(slots, forward(relation)), new Float64Array(ROW_WIDTH)];
  const cell = (state: SlotState, band: number): number =>
    Math.min(1, lacking[state] * ratios[state * BANDS.length + band]);
  return {
    slots,
    highest: lacking.map((_, state) => cell(state, BANDS.length - 1)),
    candidates: candidatesAbove((probability) => Math.max(0.004, probability / 8)),
    probability(features, pair, head, tail) {
      writer.fact(features, pair, head, tail, row);
      const ends = [0, 1].map((side) => {
        const [known, odds] = [
          features[pair * PAIR_WIDTH + side * Feature.Count + Feature.Known],
          row[side * Column.Count + Column.Odds],
        ];
        const [state, own] = [slotState(known, odds), sigmoid(chanceOf(chance[side], row, side * Column.Count))];
        const strength = state === SlotState.Empty ? 1 + own : own * (0.8 * Math.min(1, odds / 2.5) ** 0.5);
        return { state, chance: own, strength, ceiling: own ** (1 / (1 + Math.min(known, 8) / 4)) };
      });
      const [{ state, chance: own, ceiling }, other] = ends[1].strength > ends[0].strength ? ends.reverse() : ends;
      const level =
        state !== SlotState.Empty
          ? own * Math.sqrt(other.chance)
          : Math.min(own, other.state === state ? other.chance : 1);
      const band = BANDS.findIndex((middle) => level <= middle);
      if (band < 0) return Math.min(ceiling, cell(state, BANDS.length - 1));
      const [x, y] = band === 0 ? [0, 0] : [BANDS[band - 1], cell(state, band - 1)];
      return Math.min(ceiling, y + ((cell(state, band) - y) * (level - x)) / (BANDS[band] - x));
    },
  };
}

/** Version 2 lowers, in place, the probabilities of a relation that has far more probable candidates than it lacks facts. */
export function lowerCrowded(
  candidates: { fact: FactIds; prior: number }[],
  partOf: (relation: number) => { version: number; lacking?: number[] },
  slots: SlotModel,
): void {
  const isEmpty = ([head, relation, tail]: FactIds): boolean =>
    [slots.stateOf(head, forward(relation)), slots.stateOf(tail, backward(relation))].includes(SlotState.Empty);
  for (const [relation, own] of groupBy(
    candidates.filter(({ fact }) => !isEmpty(fact)),
    ({ fact }) => fact[1],
  )) {
    const rate = Math.max(...(partOf(relation).lacking?.slice(SlotState.Open) ?? [Infinity]));
    const [most, rising] = [
      2 * rate * slots.graph.relationSize(relation) + 20,
      Float64Array.from(own, ({ prior }) => prior).sort(),
    ];
    for (const one of own)
      one.prior = Math.min(one.prior, most / (own.length - countBelow(rising, 0.8 * one.prior, false)));
  }
}
