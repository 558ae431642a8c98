// What a model stores of its rehearsal, and how that gives probabilities.
import type { ReliabilityBin } from '../../evaluation/classification.js';
import type { Graph } from '../../graph/graph.js';
import { REHEARSAL } from '../constants.js';
import type { SlotModel } from '../slots/slot-model.js';
import { BANDS, CELLS, EvidenceReader, factEvidence, type FactEvidence, middleOf, SlotState } from './evidence.js';
import type { Judge } from './judge.js';

export interface RelationRehearsal {
  relation: string;
  /** The weights of the chance, for the tail query and for the head query. */
  chance: number[][];
  /** For each cell of evidence: recorded facts for each absent candidate. */
  ratios: number[];
  /** For each state of a slot: missing facts for each recorded one. */
  lacking: number[];
  /** The same over the whole relation; and whether its own counts settle that, or it is taken from other relations. */
  missingPerRecorded: number;
  isSettled: boolean;
  /** Recorded facts that were hidden in turn, and how many of them came first at one end with a chance of a half or more. */
  rehearsed: number;
  found: number;
}

export interface Rehearsal {
  /** The share of the true facts that the graph seems to record. */
  completeness: number;
  /** The weights of the chance in a relation that was not rehearsed. */
  chance: number[];
  relations: RelationRehearsal[];
  /** Of the candidates that rehearsal gave a chance, how many were the hidden answer. */
  reliability: ReliabilityBin[];
}

/** One relation's calibration, ready to apply. */
export interface RelationJudgement {
  chance: number[][];
  /** For each cell of evidence. */
  probabilities: number[];
  /** Missing facts for each recorded one: the higher of the rates for open and for full slots. */
  lacking: number;
}

/** With a stated `completeness`, that says how much is missing. */
export function judgementOf(
  rehearsal: Rehearsal,
  own: RelationRehearsal | undefined,
  completeness?: number,
): RelationJudgement {
  const lackingIn = (state: SlotState): number =>
    completeness === undefined ? (own?.lacking[state] ?? 0) : (1 - completeness) / completeness;
  const probabilities = Array.from({ length: CELLS }, (_, cell) =>
    own ? Math.min(1, lackingIn(Math.floor(cell / BANDS.length)) * own.ratios[cell]) : 0,
  );
  const lacking = Math.max(lackingIn(SlotState.Open), lackingIn(SlotState.Full));
  return { chance: own?.chance ?? [rehearsal.chance, rehearsal.chance], probabilities, lacking };
}

export class RehearsedJudge implements Judge {
  readonly slots: NonNullable<Judge['slots']>;
  private readonly reader: EvidenceReader;

  constructor(
    private readonly judgement: RelationJudgement,
    relation: number,
    graph: Graph,
    slotModel: SlotModel,
  ) {
    const reader = (this.reader = new EvidenceReader(judgement.chance, relation, graph, slotModel));
    const highest = Array.from(
      { length: SlotState.Count },
      (_, state) => judgement.probabilities[(state + 1) * BANDS.length - 1],
    );
    this.slots = {
      stateOf: (side, source) => reader.stateOf(side, source),
      highest,
      mostMissing: judgement.lacking * graph.relationSize(relation),
    };
  }

  probability(views: Float64Array, pair: number, head: number, tail: number): number {
    return this.probabilityOf(this.reader.fact(views, pair, head, tail));
  }

  fromOneEnd(views: Float64Array, at: number, side: number, source: number, target: number): number {
    const end = this.reader.end(views, at, side, source, target);
    return this.probabilityOf(factEvidence([end, { ...end, chance: 1 }]));
  }

  leastShare(probability: number): number {
    return Math.max(REHEARSAL.leastShare, probability / 8);
  }

  /** A line through the middles of the bands, so that more evidence always gives at least as much. */
  private probabilityOf({ state, level, plausible }: FactEvidence): number {
    const cells = this.judgement.probabilities;

    let [x, y] = [0, 0];
    for (let band = 0; band < BANDS.length; band++) {
      const [middle, value] = [middleOf(band), cells[state * BANDS.length + band]];
      if (level <= middle) return Math.min(plausible, y + ((value - y) * (level - x)) / (middle - x));
      [x, y] = [middle, value];
    }
    return Math.min(plausible, y);
  }
}
