// From the candidate table to what a model stores of it: fit the chance, count the rows by their evidence, and estimate.
import { classification, type ReliabilityBin } from '../../evaluation/classification.js';
import { fitLogistic } from '../../optimize/logistic.js';
import { rounded, sigmoid } from '../../support/numeric.js';
import { TUNING } from '../constants.js';
import { FOLDS } from '../table/rehearsal.js';
import type { RelationTable } from '../table/relation-table.js';
import { CHANCE_FEATURES, chanceOf, Column, ROW_WIDTH } from '../table/rows.js';
import { binsOf, LEVELS, type Observation } from './counts.js';
import { type Evidence, evidenceOf, roomOf, Stratum } from './evidence.js';
import { estimateRates, type Sample, type StratumEstimate } from './missing-rate.js';

export interface RelationEstimate {
  relation: string;
  /** The weights of the chance, for the tail query and for the head query. */
  chance: number[][];
  /** As `roomOf`, for the mean recorded fact. */
  usualRoom: number;
  strata: StratumEstimate[];
  /** Missing facts for each recorded one; and whether the relation's own counts settle that, or it is taken from the others. */
  missingPerRecorded: number;
  isSettled: boolean;
  /** Recorded facts that were hidden in turn, and how many of them came first at one end with a chance of a half or more. */
  rehearsed: number;
  found: number;
}

/** What is missing from one graph. */
export interface Estimate {
  version: 3;
  /** The fingerprint of that graph. */
  graph: string;
  /** The share of the true facts that it seems to record. */
  completeness: number;
  /** How much higher the evidence is for the facts that the ranker trained on than for others. */
  optimism: number;
  relations: RelationEstimate[];
  /** Of the candidates that got some chance from weights that had not seen their query, how many were the hidden answer. */
  reliability: ReliabilityBin[];
}

export interface PlannedRelation {
  relation: string;
  size: number;
  side: number;
  /** The first so many recorded rows are a sample of the graph's facts. The rest are validation facts. */
  rehearsed: number;
  /** For each recorded row, whether the ranker trained without its fact. */
  isHeldOut: boolean[];
}

type RelationRows = PlannedRelation & RelationTable;

const mean = (values: number[]): number => values.reduce((sum, own) => sum + own, 0) / values.length;

/** `optimism` is measured unless it is given. */
export function estimateFrom(tables: RelationRows[], optimism?: number): Omit<Estimate, 'version' | 'graph'> {
  const { chanceWeights: centre, chancePrecision: precision } = TUNING;
  // The weights of the share are all but fixed: left free they turn negative, since the best of a poor lot has a high share
  // too. Each relation may shift those before them.
  const precisions = [0.1, 1, 1, 1, 10, 10, 1].map((own) => own * precision);
  const prior = { centre, precisions, own: Column.Share, ownPrecision: precisions[Column.Constant] };
  const folds = Array.from({ length: FOLDS }, (_, fold) =>
    fitLogistic(
      tables.flatMap(({ recorded }) => recorded.examples[fold]),
      prior,
    ),
  );
  const fittedOn = (fold: number, table: number): number[][] => folds[fold % FOLDS].slice(2 * table, 2 * table + 2);
  const usualRooms = tables.map(({ recorded: { rows, firsts }, side }) =>
    rounded(mean(Array.from(firsts, (_, fact) => roomOf(rows, fact * ROW_WIDTH, side)))),
  );
  // A recorded row gets the weights of the other fold. Absent rows take both in turn, so that they scatter just as much.
  const evidenceAt = (i: number, rows: Float64Array, row: number): Evidence =>
    evidenceOf(fittedOn(row + 1, i), usualRooms[i], rows, row * ROW_WIDTH, tables[i].side);
  const recorded = tables.map(({ recorded: { rows, firsts } }, i) =>
    Array.from(firsts, (_, fact) => evidenceAt(i, rows, fact)),
  );
  const shift = optimism ?? optimismOf(recorded, tables);

  // The facts that were hidden one at a time stand for the whole relation, and those of whole slots come on top.
  const weights = tables.map(
    ({ recorded: { wholeSlots }, size, rehearsed }) =>
      size / (wholeSlots.subarray(0, rehearsed).filter((is) => !is).length || 1),
  );
  const estimates = estimateRates(
    tables.map(({ recorded: { rows, wholeSlots }, absent, side, rehearsed, isHeldOut, ruleCounts }, i): Sample => {
      const strata: (Observation & { isWhole?: boolean })[][] = [[], []];
      recorded[i].slice(0, rehearsed).forEach(({ stratum, level }, fact) => {
        const isLikely = 2 * rows[fact * ROW_WIDTH + side * Column.Count + Column.Share] >= Math.log(TUNING.leastShare);
        if (isLikely)
          strata[stratum].push({
            level: level - (isHeldOut[fact] ? 0 : shift),
            weight: weights[i],
            isRecorded: true,
            isWhole: wholeSlots[fact] === 1,
          });
      });
      absent.weights.forEach((weight, row) => {
        const { stratum, level } = evidenceAt(i, absent.rows, row);
        strata[stratum].push({ level, weight, isRecorded: false });
      });
      const bounds = ruleCounts.map(({ holds, cases, weight }) => ({
        recorded: holds,
        absent: cases - holds,
        recordedWeight: weight,
        absentWeight: weight,
      }));
      const [[first, further], singles] = [
        strata.map(binsOf),
        strata[Stratum.FirstAnswer].filter(({ isWhole }) => !isWhole),
      ];
      const [some, all] = [singles, strata[Stratum.FirstAnswer]].map(
        (own) => own.filter(({ isRecorded }) => isRecorded).length,
      );
      return {
        first,
        further,
        only: some < all ? binsOf(singles, Stratum.FirstAnswer) : first,
        onlyShare: some / (all || 1),
        bounds,
      };
    }),
  );

  const relations = tables.map(({ relation, size, rehearsed, recorded: { rows, firsts } }, i): RelationEstimate => {
    const { strata, isSettled } = estimates[i];
    const chance = [0, 1].map((side) =>
      centre.map((_, at) => rounded(mean(folds.map((fold) => fold[2 * i + side][at])))),
    );
    const missing = recorded[i]
      .slice(0, rehearsed)
      .reduce((sum, { stratum }) => sum + weights[i] * strata[stratum].missingPerRecorded, 0);
    const found = firsts
      .subarray(0, rehearsed)
      .filter((first, fact) =>
        fittedOn(fact + 1, i).some(
          (own, end) => (first >> end) & 1 && chanceOf(own, rows, fact * ROW_WIDTH + end * Column.Count) >= 0,
        ),
      );
    return {
      relation,
      chance,
      usualRoom: usualRooms[i],
      strata,
      missingPerRecorded: rounded(missing / size),
      isSettled,
      rehearsed,
      found: found.length,
    };
  });
  const [facts, missing] = [() => 1, (i: number) => relations[i].missingPerRecorded].map((rate) =>
    tables.reduce((sum, { size }, i) => sum + size * rate(i), 0),
  );
  return {
    completeness: rounded(facts / (facts + missing || 1)) || 1,
    optimism: shift,
    relations,
    reliability: reliabilityOf(tables, fittedOn),
  };
}

/** The mean shortfall of a held-out fact against the others of its relation, shrunk to nothing where luck explains it. */
function optimismOf(recorded: Evidence[][], tables: RelationRows[]): number {
  const shortfalls = recorded.flatMap((all, i) =>
    [Stratum.FirstAnswer, Stratum.FurtherAnswer].flatMap((stratum) => {
      const [trained, heldOut] = [false, true].map((isHeldOut) =>
        all
          .filter((own, fact) => own.stratum === stratum && tables[i].isHeldOut[fact] === isHeldOut)
          .map(({ level }) => Math.max(LEVELS[1], level)),
      );
      const usual = mean(trained);
      return trained.length > 0 ? heldOut.map((level) => usual - level) : [];
    }),
  );
  const shortfall = mean(shortfalls);
  const variance = mean(shortfalls.map((own) => (own - shortfall) ** 2)) / (shortfalls.length - 1);
  return shortfall > 2 * Math.sqrt(variance) ? rounded(shortfall - (4 * variance) / shortfall) : 0;
}

function reliabilityOf(
  tables: RelationRows[],
  fittedOn: (fold: number, table: number) => number[][],
): ReliabilityBin[] {
  const byLabel: number[][] = [[], []];
  tables.forEach(({ recorded }, i) =>
    recorded.examples.forEach((sides, fold) =>
      sides.forEach(({ rows, labels, weights }, side) => {
        const unseen = fittedOn(fold + 1, i)[side];
        labels.forEach(
          (label, row) =>
            weights[row] === 1 && byLabel[label].push(sigmoid(chanceOf(unseen, rows, row * CHANCE_FEATURES))),
        );
      }),
    ),
  );
  return classification(byLabel[1], byLabel[0]).reliability.map(({ predicted, observed, facts }) => ({
    predicted: rounded(predicted),
    observed: rounded(observed),
    facts,
  }));
}
