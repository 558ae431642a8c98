import type { Directed } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { countBelow } from '../support/lists.js';
import { bestCandidates, byFallingScore, type Candidate } from './best-candidates.js';
import { scoreOf, type Scorer, type Scores } from './scores.js';

/** Where an answer stands among the candidates that are not known answers. */
export interface RankCounts {
  higher: number;
  tied: number;
}

/** Held-out edges of one directed relation, sorted by source. */
export interface Queries {
  directed: Directed;
  sources: Int32Array;
  answers: Int32Array;
  /** For each query, the only candidates beside its answer. Known answers among them are filtered out, unless they stand `asGiven`. */
  rivals?: Int32Array[];
  asGiven?: boolean;
}

/** For each query, how many candidates are above or level with its answer, and (on request) the best candidates with the other known answers removed. */
export interface Ranked {
  higher: Int32Array;
  tied: Int32Array;
  /** The answer's. */
  scores: Float64Array;
  best: Candidate[][];
}

/** With more answers than this, sorting the scores once is quicker than a pass over them for each. */
const FEW_ANSWERS = 24;

/** `known` lists the query's true answers, these among them. No step costs in proportion to the entities. */
export function rankCountsOf(scores: Scores, answers: ArrayLike<number>, known: Int32Array): RankCounts[] {
  const { reached, background } = scores;
  // The candidates' scores are those of the background, with these added and those taken out.
  const added = reached.values.slice(0, reached.size);
  const removed = new Float64Array(reached.size + known.length);
  for (let i = 0; i < reached.size; i++) removed[i] = background.scoreOf(reached.keys[i]);
  for (let i = 0; i < known.length; i++) removed[reached.size + i] = scoreOf(scores, known[i]);
  const isSorted = answers.length > FEW_ANSWERS;
  if (isSorted) for (const list of [added, removed]) list.sort();
  return Array.from(answers, (answer) => {
    const score = scoreOf(scores, answer);
    const [plus, minus] = [rankCountsIn(added, score, isSorted), rankCountsIn(removed, score, isSorted)];
    const higher = background.countAbove(score);
    return {
      higher: higher + plus.higher - minus.higher,
      tied: background.countAbove(score, true) - higher + plus.tied - minus.tied,
    };
  });
}

function rankCountsAmong(scores: Scores, answer: number, rivals: Int32Array, filtered: Set<number>): RankCounts {
  const left = rivals.filter((entity) => entity !== answer && !filtered.has(entity));
  return rankCountsIn(
    Float64Array.from(left, (entity) => scoreOf(scores, entity)),
    scoreOf(scores, answer),
    false,
  );
}

function rankCountsIn(list: Float64Array, score: number, isSorted: boolean): RankCounts {
  if (isSorted) {
    const atMost = countBelow(list, score, true);
    return { higher: list.length - atMost, tied: atMost - countBelow(list, score, false) };
  }
  let higher = 0;
  let tied = 0;
  for (let i = 0; i < list.length; i++) {
    if (list[i] > score) higher++;
    else if (list[i] === score) tied++;
  }
  return { higher, tied };
}

/** `known` holds the facts of every split. Queries with the same source are scored once. */
export function rankQueries(
  scorer: Scorer,
  known: Graph,
  { directed, sources, answers, rivals, asGiven }: Queries,
  top: number,
): Ranked {
  const { length } = sources;
  const ranked: Ranked = {
    higher: new Int32Array(length),
    tied: new Int32Array(length),
    scores: new Float64Array(length),
    best: [],
  };
  for (let i = 0; i < sources.length;) {
    const source = sources[i];
    const scores = scorer.score(source, directed);
    let end = i;
    while (sources[end] === source) end++;
    const filtered = known.neighbours(source, directed);
    const counts = rivals
      ? rivals
          .slice(i, end)
          .map((own, j) => rankCountsAmong(scores, answers[i + j], own, new Set(asGiven ? [] : filtered)))
      : rankCountsOf(scores, answers.subarray(i, end), filtered);
    const others = top > 0 ? bestCandidates(scores, top, (entity) => known.hasEdge(source, directed, entity)) : [];
    for (const first = i; i < end; i++) {
      ({ higher: ranked.higher[i], tied: ranked.tied[i] } = counts[i - first]);
      const answer = { entity: answers[i], score: (ranked.scores[i] = scoreOf(scores, answers[i])) };
      if (top === 0) continue;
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
