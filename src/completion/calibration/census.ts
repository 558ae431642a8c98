// Counts the absent candidates in each cell of evidence, from a sample of the slots where the graph is large.
import { bestCandidates } from '../../evaluation/best-candidates.js';
import { type Directed, relationOf } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { MOST_PRIOR_LOOKS } from '../../ranker/constants.js';
import { PAIR_WIDTH, type PairScorer, Feature } from '../../ranker/pair-scorer.js';
import { groupBy, grown, IntList } from '../../support/lists.js';
import { clamp } from '../../support/numeric.js';
import type { Random } from '../../support/random.js';
import { ESTIMATE, MOST_CANDIDATES, REHEARSAL } from '../constants.js';
import { HOPELESS, OFFERED, QueryFilter } from '../query-filter.js';
import { BANDS, cellOf, CELLS, type EvidenceReader, SlotState } from './evidence.js';

export interface Census {
  /** For each cell: the absent candidates that it is estimated to hold, and how many were seen. */
  absent: Float64Array;
  seen: Float64Array;
  /** The estimate again, each candidate counting by how plausible it is. */
  plausible: Float64Array;
}

/** For the relation that the scorer is using. About `budget` slots are asked on each side, and an `effort` below 1 follows up fewer of their candidates. */
export function takeCensus(
  scorer: PairScorer,
  reader: EvidenceReader,
  { budget, effort }: { budget: number; effort: number },
  random: Random,
): Census {
  const census = { absent: new Float64Array(CELLS), seen: new Float64Array(CELLS), plausible: new Float64Array(CELLS) };
  const care = Math.min(1, effort);
  for (const side of [0, 1]) {
    const ends: [number[], number[]] = [[], []];
    const weights: number[] = [];
    const targets = new Set<number>();
    let views: Float64Array = new Float64Array(PAIR_WIDTH);
    const hubs = hubsOf(scorer.graph, scorer.sides[side].model.directed).slice(
      0,
      Math.round(care * REHEARSAL.hubs.most),
    );
    const sampled = sampleSlots(
      new QueryFilter(scorer.sides[side]),
      (entity) => reader.stateOf(side, entity),
      budget,
      random,
    );
    for (const { source, weight } of [
      ...hubs.map((source) => ({ source, weight: 1 })),
      ...sampled.filter((own) => !hubs.includes(own.source)),
    ]) {
      const asked = scorer.ask(side, source);
      const likely = bestCandidates(
        asked.scores,
        MOST_CANDIDATES,
        (entity) => asked.isAnswer(entity),
        asked.scoreFor(REHEARSAL.leastShare),
        MOST_PRIOR_LOOKS,
      );
      // Each new target costs a query of the other side, so weak ones and the many of a hub are thinned.
      for (const [place, { entity }] of likely.entries()) {
        const at = weights.length * PAIR_WIDTH + side * Feature.Count;
        asked.describe(entity, (views = grown(views, (weights.length + 1) * PAIR_WIDTH)), at);
        const { chance, strength } = reader.end(views, at, side, source, entity);
        const worth = Math.min(strength / REHEARSAL.sureStrength, (care * REHEARSAL.sureCandidates + 1) / (place + 1));
        const rate = targets.has(entity) ? 1 : clamp(worth, care * REHEARSAL.leastRate, 1);
        if (chance < BANDS[0] || random.next() >= rate) continue;
        targets.add(entity);
        ends[side].push(source);
        ends[1 - side].push(entity);
        weights.push(weight / rate);
      }
    }
    scorer.fill(1 - side, ends, [...weights.keys()], views);
    weights.forEach((weight, pair) => {
      const evidence = reader.fact(views, pair, ends[0][pair], ends[1][pair]);
      const cell = cellOf(evidence);
      // A candidate is counted from its better end alone, and so only once.
      if (evidence.side !== side || cell < 0) return;
      census.absent[cell] += weight;
      census.plausible[cell] += weight * Math.min(1, evidence.plausible / ESTIMATE.fullyPlausible);
      census.seen[cell]++;
    });
  }
  return census;
}

/** Each kind of slot gets an even part of the budget, and what a small kind leaves goes to the others. */
function sampleSlots(
  filter: QueryFilter,
  stateOf: (entity: number) => SlotState,
  budget: number,
  random: Random,
): { source: number; weight: number }[] {
  filter.refresh();
  // Entities that no rule starts from can only be open slots. They are most of a large graph, so a sample of them will do.
  const hopeful = filter.hopeful(0, filter.candidateCount);
  const isHopeful = new Uint8Array(filter.candidateCount);
  for (const entity of hopeful) isHopeful[entity] = 1;
  const others = new IntList();
  for (let entity = 0; entity < isHopeful.length; entity++)
    if (isHopeful[entity] === 0 && filter.isInSomeFact(entity)) others.push(entity);
  const byState = [hopeful, others.view()].flatMap((all, isOther) => {
    const drawn = random.sample(all, REHEARSAL.drawsPerSlot * budget);
    return [...groupBy(drawn, stateOf)]
      .filter(([state]) => !isOther || state !== SlotState.Full)
      .map(([state, own]) => ({ state, all: own, scale: all.length / drawn.length }));
  });
  const kinds = byState.flatMap(({ state, all, scale }) => {
    const looked = all.slice(0, REHEARSAL.looksPerSlot * budget);
    const own = groupBy(looked, (entity) => filter.kindOf(entity));
    if (state === SlotState.Full) own.delete(HOPELESS);
    return [...own].map(([kind, sources]) => ({
      sources,
      standsFor: (scale * all.length) / looked.length,
      isDull: state !== SlotState.Empty && kind < OFFERED,
    }));
  });
  let left = budget;
  return kinds
    .sort((a, b) => Number(b.isDull) - Number(a.isDull) || a.sources.length - b.sources.length)
    .flatMap(({ sources, standsFor, isDull }, i) => {
      const asked = sources.slice(
        0,
        Math.max(
          budget < REHEARSAL.slots.least ? 1 : 2,
          Math.ceil(((isDull ? REHEARSAL.dullShare : 1) * left) / (kinds.length - i)),
        ),
      );
      left -= asked.length;
      return asked.map((source) => ({ source, weight: (standsFor * sources.length) / asked.length }));
    });
}

/** A slot with far more answers than the others has most of the strong candidates too, and a sample could miss it. */
function hubsOf(graph: Graph, directed: Directed): number[] {
  const groups = graph.groupsOf(directed);
  const least = (REHEARSAL.hubs.overMean * graph.relationSize(relationOf(directed))) / groups.length;
  return [...groups.filter((group) => graph.groupSize(group) > least)]
    .sort((a, b) => graph.groupSize(b) - graph.groupSize(a))

    .map((group) => graph.sourceOf(group));
}
