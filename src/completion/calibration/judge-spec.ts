import type { Graph } from '../../graph/graph.js';
import { slotModelOf } from '../slots/slot-model.js';
import type { Judge } from './judge.js';
import { logisticJudge, type RelationCalibration } from './logistic-calibration.js';
import { RehearsedJudge, type RelationJudgement } from './rehearsed.js';

/** A relation's calibration as plain data, for a task. */
export type JudgeSpec = { logistic: RelationCalibration } | { rehearsed: RelationJudgement; relation: number };

export function judgeOf(spec: JudgeSpec, graph: Graph, typeRelation: number): Judge {
  return 'logistic' in spec
    ? logisticJudge(spec.logistic)
    : new RehearsedJudge(spec.rehearsed, spec.relation, graph, slotModelOf(graph, typeRelation));
}
