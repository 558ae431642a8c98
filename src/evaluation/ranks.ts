import type { Directed } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { bestCandidates, byFallingScore, type Candidate } from '../scoring/best-candidates.js';
import { scoreOf, type Scorer, type Scores } from '../scoring/scores.js';

/** Where an answer stands among the candidates that are not known answers. */
export interface Standing {
  higher: number;
  tied: number;
}

/** Held-out edges of one directed relation, sorted by source. */
export interface Queries {
  directed: Directed;
  sources: Int32Array;
  answers: Int32Array;
}

/** For each query, its standing and (on request) the best candidates with the other known answers removed. */
export interface Ranked {
  higher: Int32Array;
  tied: Int32Array;
  best: Candidate[][];
}

/** Costs O(reached + known + log entities). `known` lists the query's true answers, this one among them. */
export function standingOf(scores: Scores, answer: number, known: Int32Array): Standing {
  const { reached, background } = scores;
  const score = scoreOf(scores, answer);
  let higher = background.countAbove(score);
  let tied = background.countAbove(score, true) - higher;
  for (let i = 0; i < reached.size; i++) {
    const own = reached.values[i];
    const replaced = background.scores[reached.keys[i]];
    if (own > score) higher++;
    else if (own === score) tied++;
    if (replaced > score) higher--;
    else if (replaced === score) tied--;
  }
  for (let i = 0; i < known.length; i++) {
    const own = scoreOf(scores, known[i]);
    if (own > score) higher--;
    else if (own === score) tied--;
  }
  return { higher, tied };
}

/** `known` holds the facts of every split. Queries with the same source are scored once. */
export function rankQueries(
  scorer: Scorer,
  known: Graph,
  { directed, sources, answers }: Queries,
  top: number,
): Ranked {
  const ranked: Ranked = { higher: new Int32Array(sources.length), tied: new Int32Array(sources.length), best: [] };
  for (let i = 0; i < sources.length;) {
    const source = sources[i];
    const scores = scorer.score(source, directed);
    const knownAnswers = known.neighbours(source, directed);
    const others = top > 0 ? bestCandidates(scores, top, (entity) => known.hasEdge(source, directed, entity)) : [];
    for (; i < sources.length && sources[i] === source; i++) {
      ({ higher: ranked.higher[i], tied: ranked.tied[i] } = standingOf(scores, answers[i], knownAnswers));
      if (top === 0) continue;
      const answer = { entity: answers[i], score: scoreOf(scores, answers[i]) };
      ranked.best.push([...others, answer].sort(byFallingScore).slice(0, top));
    }
  }
  return ranked;
}

/** A batch that is longer than this ends at the next new source, so that one large relation spreads over threads. */
const BATCH_QUERIES = 1000;

/** The head and tail queries of every held-out fact, in batches. */
export function queriesOf(heldOut: Graph): Queries[] {
  const batches: { directed: Directed; sources: number[]; answers: number[] }[] = [];
  for (let directed = 0; directed < 2 * heldOut.relationCount; directed++) {
    heldOut.forEachEdge(directed, (source, answer) => {
      let batch = batches.at(-1);
      if (batch?.directed !== directed || (batch.sources.length >= BATCH_QUERIES && batch.sources.at(-1) !== source)) {
        batches.push((batch = { directed, sources: [], answers: [] }));
      }
      batch.sources.push(source);
      batch.answers.push(answer);
    });
  }
  return batches.map(({ directed, sources, answers }) => ({
    directed,
    sources: Int32Array.from(sources),
    answers: Int32Array.from(answers),
  }));
}
