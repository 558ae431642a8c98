// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import { relationOf } from '../graph/direction.js';
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import { PairScorer, type RelationParts } from '../ranker/pair-scorer.js';
import type { Scoring } from '../ranker/rule-scorer.js';
import { Random } from '../support/random.js';
import { type Census, takeCensus } from './calibration/census.js';
import { EvidenceReader } from './calibration/evidence.js';
import { type HiddenFacts, hideInTurn } from './calibration/hide-in-turn.js';
import { judgeOf, type JudgeSpec } from './calibration/judge-spec.js';
import { type Candidates, CandidateSearch, type SearchLimits, type SearchRange } from './candidate-search.js';
import { slotModelOf } from './slots/slot-model.js';

interface Common {
  scoring: Scoring;
  typeRelation: number;
  seed: number;
}

export const hideFacts: TaskKind<Common, { parts: RelationParts; count: number }, HiddenFacts> = {
  name: 'hide facts',
  prepare([graph], { scoring, typeRelation, seed }) {
    const [scorer, slots] = [new PairScorer(graph, scoring), slotModelOf(graph, typeRelation)];
    return ({ parts, count }) => hideInTurn(scorer.use(parts), slots, count, new Random(seed, parts[0].directed));
  },
};

export const countAbsent: TaskKind<
  Common,
  { parts: RelationParts; chance: number[][]; budget: number; effort: number },
  Census
> = {
  name: 'count absent candidates',
  prepare([graph], { scoring, typeRelation, seed }) {
    const [scorer, slots] = [new PairScorer(graph, scoring), slotModelOf(graph, typeRelation)];
    return ({ parts, chance, ...limits }) => {
      const reader = new EvidenceReader(chance, relationOf(parts[0].directed), graph, slots);
      return takeCensus(scorer.use(parts), reader, limits, new Random(seed, parts[1].directed));
    };
  },
};

export const findCandidates: TaskKind<
  Common & SearchLimits,
  { parts: RelationParts; range: SearchRange; judge: JudgeSpec },
  Candidates
> = {
  name: 'find candidates',
  prepare([graph, settled], { scoring, typeRelation, seed, ...limits }) {
    const scorer = new PairScorer(graph, scoring);
    const search = new CandidateSearch(scorer, settled, limits);
    return ({ parts, range, judge }) => {
      scorer.use(parts);
      return search.find(
        range,
        judgeOf(judge, graph, typeRelation),
        new Random(seed, parts[range.side].directed, range.from),
      );
    };
  },
};

export const COMPLETION_TASKS: AnyTaskKind[] = [hideFacts, countAbsent, findCandidates];
