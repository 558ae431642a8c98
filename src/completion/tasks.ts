// The work that can be spread over threads or machines. Inputs and outputs are plain data.
import { relationOf } from '../graph/direction.js';
import type { AnyTaskKind, TaskKind } from '../parallel/task.js';
import { PairScorer, type RelationParts } from '../ranker/pair-scorer.js';
import type { Scoring } from '../ranker/rule-scorer.js';
import { Random } from '../support/random.js';
import { CalibrationSampler, type PairSample } from './calibration/calibration-sample.js';
import { type Candidates, CandidateSearch, type SearchLimits, type SearchRange } from './candidate-search.js';

export const sampleCalibration: TaskKind<{ scoring: Scoring; rate: number; seed: number }, RelationParts, PairSample> =
  {
    name: 'sample calibration',
    prepare([graph, heldOut], { scoring, rate, seed }) {
      const scorer = new PairScorer(graph, scoring);
      const sampler = new CalibrationSampler(scorer);
      return (parts) => {
        const relation = relationOf(parts[0].directed);
        const ends: [number[], number[]] = [[], []];
        heldOut.forEachEdge(parts[0].directed, (...pair) => pair.forEach((entity, side) => ends[side].push(entity)));
        scorer.use(parts);
        return { relation, ...sampler.sample(ends, rate, new Random(seed, relation)) };
      };
    },
  };

export const findCandidates: TaskKind<
  SearchLimits & { scoring: Scoring; seed: number },
  { parts: RelationParts; range: SearchRange },
  Candidates
> = {
  name: 'find candidates',
  prepare([graph, settled], { scoring, seed, ...limits }) {
    const scorer = new PairScorer(graph, scoring);
    const search = new CandidateSearch(scorer, settled, limits);
    return ({ parts, range }) => {
      scorer.use(parts);
      return search.find(range, new Random(seed, parts[range.side].directed, range.from));
    };
  },
};

export const COMPLETION_TASKS: AnyTaskKind[] = [sampleCalibration, findCandidates];
