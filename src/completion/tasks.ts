// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import { relationOf } from '../graph/direction.js';
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import { PairScorer, type RelationParts } from '../ranker/pair-scorer.js';
import type { Scoring } from '../ranker/rule-scorer.js';
import { Random } from '../support/random.js';
import { calibrationOf, type CalibrationPart } from './calibration/stored.js';
import { slotModelOf } from '../graph/slot-model.js';
import { type SearchLimits, searchRange, type SearchRange } from './table/candidate-search.js';
import { relationTable, type RelationTable } from './table/relation-table.js';

export interface Common {
  scoring: Scoring;
  typeRelation: number;
  seed: number;
}

export interface TableInput {
  parts: RelationParts;
  heads: Int32Array;
  tails: Int32Array;
  budget: number;
}

export const fillTable: TaskKind<Common, TableInput, RelationTable> = {
  name: 'fill table',
  prepare([graph], { scoring, typeRelation, seed }) {
    const [scorer, slots] = [new PairScorer(graph, scoring), slotModelOf(graph, typeRelation)];
    return ({ parts, heads, tails, budget }) =>
      relationTable(scorer.use(parts), slots, [heads, tails], budget, new Random(seed, parts[0].directed));
  },
};

export const findCandidates: TaskKind<
  Common & SearchLimits,
  { parts: RelationParts; range: SearchRange; calibration: CalibrationPart },
  ReturnType<typeof searchRange>
> = {
  name: 'find candidates',
  prepare([graph], { scoring, typeRelation, seed, ...limits }) {
    const scorer = new PairScorer(graph, scoring);
    return ({ parts, range, calibration }) => {
      const { directed } = parts[range.side];
      const applied = calibrationOf(calibration, relationOf(directed), graph, typeRelation);
      return searchRange(scorer.use(parts), range, applied, limits, new Random(seed, directed, range.from));
    };
  },
};

export const COMPLETION_TASKS: AnyTaskKind[] = [fillTable, findCandidates];
