// What a model stores of its probabilities. The format version says how they are applied.
import type { Graph } from '../../graph/graph.js';
import { slotModelOf } from '../../graph/slot-model.js';
import type { Calibration } from './calibration.js';
import type { Estimate, RelationEstimate } from './estimate.js';
import { Formula } from './formula.js';
import { type ReleasedPart, releasedPart, version1, type Version1, version2, type Version2 } from './released.js';

export type StoredCalibration = Estimate | Version2 | Version1;

/** One relation's part of it, as plain data for a task. A relation with no facts has no estimate. */
export type CalibrationPart =
  ReleasedPart | { version: 3; estimate?: Pick<RelationEstimate, 'chance' | 'usualRoom' | 'strata'> };

/** As `releasedPart`. */
export function partOf(stored: StoredCalibration, name: string, position: number, stated?: number): CalibrationPart {
  if (stored.version !== 3) return releasedPart(stored, name, position, stated);
  const own = stored.relations.find(({ relation }) => relation === name);
  const given = stated === undefined ? {} : { missingPerRecorded: (1 - stated) / stated };
  return {
    version: 3,
    estimate: own && {
      chance: own.chance,
      usualRoom: own.usualRoom,
      strata: own.strata.map((one) => ({ ...one, ...given })),
    },
  };
}

export function calibrationOf(
  part: CalibrationPart,
  relation: number,
  graph: Graph,
  typeRelation: number,
): Calibration {
  if (part.version === 1) return version1(part, relation, graph);
  if (part.version === 2) return version2(part, relation, slotModelOf(graph, typeRelation, false));
  return part.estimate
    ? new Formula(part.estimate, relation, slotModelOf(graph, typeRelation))
    : { probability: () => 0, highest: [0, 0, 0], candidates: () => [] };
}
