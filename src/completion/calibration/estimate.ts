// From the candidate table to what a model stores of it: fit the chance, count the rows by their evidence, and estimate.
import { classification, type ReliabilityBin } from '../../evaluation/classification.js';
import { fitLogistic } from '../../optimize/logistic.js';
import { rounded, sigmoid } from '../../support/numeric.js';
import { CHANCE_PRIOR, PRIOR, TABLE } from '../constants.js';
import { FOLDS } from '../table/rehearsal.js';
import type { RelationTable } from '../table/relation-table.js';
import { CHANCE_FEATURES, chanceOf, Column, ROW_WIDTH } from '../table/rows.js';
import { chancesOf, type Evidence, evidenceOf, roomOf, Stratum } from './evidence.js';
import { countsOf, estimateStratum, type Observation, type Sample, type StratumEstimate } from './missing-rate.js';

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

/** `optimism` is measured unless it is given. */
export function estimateFrom(tables: RelationRows[], optimism?: number): Omit<Estimate, 'version' | 'graph'> {
  const folds = Array.from({ length: FOLDS }, (_, fold) =>
    fitLogistic(
      tables.flatMap(({ recorded }) => recorded.examples[fold]),
      CHANCE_PRIOR,
    ),
  );
  const fittedOn = (fold: number, table: number): number[][] => folds[fold % FOLDS].slice(2 * table, 2 * table + 2);
  const chances = tables.map((_, i) =>
    [0, 1].map((side) =>
      CHANCE_PRIOR.centre.map((_own, at) =>
        rounded(folds.reduce((sum, fold) => sum + fold[2 * i + side][at], 0) / FOLDS),
      ),
    ),
  );
  const rooms = tables.map(({ recorded: { rows, firsts }, side }) =>
    rounded(firsts.reduce((sum, _, fact) => sum + roomOf(rows, fact * ROW_WIDTH, side), 0) / firsts.length),
  );
  const recorded = tables.map(({ recorded: { rows, firsts }, side }, i) =>
    Array.from(firsts, (first, fact) => {
      const own = chancesOf(fittedOn(fact + 1, i), rows, fact * ROW_WIDTH);
      const isLikely = 2 * rows[fact * ROW_WIDTH + side * Column.Count + Column.Share] >= Math.log(TABLE.leastShare);
      const isFound = own.some((chance, end) => chance >= 0 && (first >> end) & 1);
      return { ...evidenceOf(own, rooms[i], rows, fact * ROW_WIDTH, side), isLikely, isFound };
    }),
  );
  const shift = optimism ?? optimismOf(recorded, tables);

  const samples = tables.map(({ absent, size, side, rehearsed, isHeldOut, ruleCounts }, i): Sample[] => {
    const strata: Observation[][] = [[], []];
    const weight = size / rehearsed;
    recorded[i].slice(0, rehearsed).forEach(({ stratum, level, isLikely }, fact) => {
      if (isLikely)
        strata[stratum].push({
          level: level - (isHeldOut[fact] ? 0 : shift),
          weight,
          isRecorded: true,
          isWhole: tables[i].recorded.wholeSlots[fact] === 1,
        });
    });
    absent.weights.forEach((own, row) => {
      const { stratum, level } = evidenceOf(
        chancesOf(chances[i], absent.rows, row * ROW_WIDTH),
        rooms[i],
        absent.rows,
        row * ROW_WIDTH,
        side,
      );
      strata[stratum].push({ level, weight: own, isRecorded: false });
    });
    // Gaps fall on further answers no more often than on those that a sure rule or an empty slot shows.
    const bounds = [
      countsOf(
        strata[Stratum.FirstAnswer].filter(
          ({ level, isWhole }) => PRIOR.firstBound && !isWhole && level >= PRIOR.sure[Stratum.FirstAnswer],
        ),
        weight,
      ),
      ...ruleCounts.map(({ holds, cases, weight: own }) => ({
        recorded: holds,
        absent: cases - holds,
        recordedWeight: own,
        absentWeight: own,
      })),
    ];
    return strata.map((observations, stratum: Stratum) => ({
      observations,
      bounds: stratum === Stratum.FirstAnswer ? [] : bounds,
    }));
  });
  const strata = [Stratum.FirstAnswer, Stratum.FurtherAnswer].map((stratum) =>
    estimateStratum(
      samples.map((own) => own[stratum]),
      stratum,
    ),
  );

  const relations = tables.map(({ relation, rehearsed }, i): RelationEstimate => {
    const facts = recorded[i].slice(0, rehearsed);
    return {
      relation,
      chance: chances[i],
      usualRoom: rooms[i],
      strata: strata.map((all) => ({
        missingPerRecorded: all[i].missingPerRecorded,
        recordedPerAbsent: all[i].recordedPerAbsent,
      })),
      missingPerRecorded: rounded(
        facts.reduce((sum, { stratum }) => sum + strata[stratum][i].missingPerRecorded, 0) / rehearsed,
      ),
      isSettled: strata.some((all) => all[i].isSettled),
      rehearsed,
      found: facts.filter(({ isFound }) => isFound).length,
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
  const mean = (values: number[]): number => values.reduce((sum, own) => sum + own, 0) / values.length;
  const shortfalls = recorded.flatMap((all, i) =>
    [Stratum.FirstAnswer, Stratum.FurtherAnswer].flatMap((stratum) => {
      const [trained, heldOut] = [false, true].map((isHeldOut) =>
        all
          .filter((own, fact) => own.stratum === stratum && tables[i].isHeldOut[fact] === isHeldOut)
          .map(({ level }) => Math.max(-5, level)),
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
