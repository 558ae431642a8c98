// What the second stage adds to a score, in one part for each group of features, with the facts behind it.
import { factOfEdge } from '../../graph/direction.js';
import type { FactIds } from '../../graph/fact-list.js';
import type { Fact } from '../../graph/vocabulary.js';
import type { RuleScorer } from '../rule-scorer.js';
import { columnsOf } from '../shortlist/likeness.js';
import { Column, type ColumnGroup, groupOfColumn } from '../shortlist/columns.js';

export interface StagePart {
  kind: 'stage';
  value: number;
  group: ColumnGroup;
  /** For nearness, the entities on the way. For the two kinds of likeness, the entities that are alike. */
  others: number[];
  ground: () => FactIds[];
}

/** A reason names this many peers at most. */
const NAMED_PEERS = 2;

/** For the query that the scorer last scored. A candidate outside the shortlist has no such part. */
export function stageParts(scorer: RuleScorer, target: number): StagePart[] {
  const candidate = scorer.trees && scorer.shortlist.candidates.find(({ entity }) => entity === target);
  if (!scorer.trees || !candidate) return [];
  const { shortlist } = scorer;
  const { graph, world, source, directed } = scorer.matcher;
  const byColumn = new Float64Array(Column.Count);
  const values = {
    rivals: scorer.trees.attribute(shortlist.describe([candidate]), byColumn),
    nearness: 0,
    peers: 0,
    answers: 0,
  };
  byColumn.forEach((value, column) => (values[groupOfColumn(column)] += value));

  const closest = (entity: number, isWitness: (peer: number) => boolean): number[] => {
    const { entities, cosines } = columnsOf(shortlist.likeness.peersOf(entity, world));
    const places = [...entities.keys()].filter((i) => isWitness(entities[i])).sort((a, b) => cosines[b] - cosines[a]);
    return places.slice(0, NAMED_PEERS).map((i) => entities[i]);
  };
  const peers = closest(source, (peer) => graph.hasEdge(peer, directed, target));
  const answers = closest(target, shortlist.isKnown);
  const path = shortlist.nearness.pathTo(target);
  let at = source;
  const stops = path.map(([head, , tail]) => (at = head === at ? tail : head));
  const partOf = (group: ColumnGroup, others: number[], facts: FactIds[]): StagePart => ({
    kind: 'stage',
    value: values[group],
    group,
    others,
    ground: () => facts,
  });
  return [
    partOf('rivals', [], []),
    partOf('nearness', stops, path),
    partOf(
      'peers',
      peers,
      peers.map((peer) => factOfEdge(peer, directed, target)),
    ),
    partOf(
      'answers',
      answers,
      answers.map((answer) => factOfEdge(source, directed, answer)),
    ),
  ];
}

const STEPS = ['two', 'three', 'four', 'five'];

/** `fact` and `others` are as a person reads them. Side 0 is the query for the tail. */
export function describeStage(
  { group }: StagePart,
  others: string[],
  { head, relation, tail }: Fact,
  side: number,
): string {
  if (group === 'rivals') return 'second stage: how it stands among the other candidates';
  if (group === 'nearness') {
    if (others.length < 2)
      return others.length === 0 ? 'no short path joins the two' : 'one step away: a fact joins the two';
    const through = side === 0 ? others.slice(0, -1) : others.slice(0, -1).reverse();
    return `${STEPS[others.length - 2] ?? others.length} steps away, through ${through.join(' and ')}`;
  }
  const names = others.join(' and ');
  if ((group === 'peers') === (side === 0)) {
    if (others.length === 0) return `nothing much like ${head} has ${relation} ${tail}`;
    return `${head} is like ${names}, which ${others.length > 1 ? 'both have' : 'has'} ${relation} ${tail}`;
  }
  if (others.length === 0) return `${head} has ${relation} to nothing much like ${tail}`;
  return `${tail} is like ${names}, to which ${head} has ${relation}`;
}
