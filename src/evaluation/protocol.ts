// The filtered ranking protocol, for any model that can rank.
import { type Dataset, PARTS } from '../graph/dataset.js';
import { backward, type Directed, forward, isBackward, relationOf } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import type { Fact, Vocabulary } from '../graph/vocabulary.js';
import type { Settings } from '../support/options.js';
import type { Progress } from '../support/progress.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import type { Candidate } from './best-candidates.js';
import type { Classified } from './classification.js';
import { rankOf, type SidedMetrics, sidedMetrics, type TiePolicy } from './metrics.js';
import type { EVALUATION } from './options.js';
import { type Queries, queriesOf, type Ranked } from './ranks.js';

export interface RankedEntity {
  entity: string;
  score: number;
}

/** The best candidates for each end of a held-out fact, with the other known answers removed. */
export interface Ranking extends Fact {
  heads: RankedEntity[];
  tails: RankedEntity[];
}

/** How many candidates AnyBURL's ranking files list. */
const RANKING_LENGTH = 100;

export interface Protocol {
  split: 'test' | 'valid';
  ties: TiePolicy;
  facts: number;
  candidates: number;
  /** Held-out facts with an entity or relation that the training facts lack. They are ranked like the rest. */
  unseen: number;
  description: string;
}

export interface Evaluation {
  metrics: SidedMetrics;
  /** By falling number of queries. */
  relations: ({ relation: string } & SidedMetrics)[];
  protocol: Protocol;
  rankings?: Iterable<Ranking>;
  classification?: Classified;
}

/** A model that is ready to rank on a dataset. */
export interface QueryRanker {
  /** The dataset's names, then any that only the model has. */
  names: Vocabulary;
  rank(queries: Queries[], known: Graph, top: number): Promise<Ranked[]>;
}

export async function rankHeldOut(
  dataset: Dataset,
  applied: QueryRanker,
  { split, ties, seed }: Settings<typeof EVALUATION> & { seed: number },
  withRankings: boolean,
  progress: Progress,
): Promise<Evaluation> {
  const { names } = applied;
  const heldOut = dataset.graph(names, split);
  const queries = queriesOf(heldOut);
  const ranked = await applied.rank(queries, dataset.graph(names, ...PARTS), withRankings ? RANKING_LENGTH : 0);

  const random = new Random(seed);
  const ranks = Array.from({ length: 2 * heldOut.relationCount }, (): number[] => []);
  queries.forEach(({ directed }, i) => {
    ranked[i].higher.forEach((higher, j) =>
      ranks[directed].push(rankOf({ higher, tied: ranked[i].tied[j] }, ties, random)),
    );
  });
  const side = (asksHead: boolean): number[] => ranks.filter((_, directed) => isBackward(directed) === asksHead).flat();
  const relations = [...new Set(queries.map(({ directed }) => relationOf(directed)))].map((id) => ({
    relation: names.relations.name(id),
    ...sidedMetrics(ranks[backward(id)], ranks[forward(id)]),
  }));

  const facts = heldOut.facts();
  const training = dataset.graph(names, 'train');
  const leaked = facts.filter((head, relation, tail) => training.has(head, relation, tail)).size;
  if (leaked > 0)
    progress.warn(`${counted(leaked, `${split} fact is`, `${split} facts are`)} in the training facts too.`);
  const { trainEntities, trainRelations } = dataset.content;
  const unseen = facts.filter(
    (head, relation, tail) => Math.max(head, tail) >= trainEntities || relation >= trainRelations,
  ).size;
  const description =
    `${counted(facts.size, `${split} fact`)} (${unseen} with a name unseen in training), head and tail queries, ` +
    `all ${counted(names.entities.size, 'entity', 'entities')} as candidates, filtered by train, valid and test, ties at their ${ties} rank`;
  return {
    metrics: sidedMetrics(side(true), side(false)),
    relations: relations.sort((a, b) => b.both.queries - a.both.queries),
    protocol: { split, ties, facts: facts.size, candidates: names.entities.size, unseen, description },
    ...(withRankings && { rankings: namedRankings(dataset.content[split], names, queries, ranked) }),
  };
}

/** In the order of the held-out file. Names are looked up one fact at a time, as the rankings are read. */
function namedRankings(facts: FactList, names: Vocabulary, queries: Queries[], ranked: Ranked[]): Iterable<Ranking> {
  const best = new FactMap<Candidate[]>();
  queries.forEach(({ directed, sources, answers }, i) => {
    sources.forEach((source, j) => best.set(source, directed, answers[j], ranked[i].best[j]));
  });
  const list = (source: number, directed: Directed, answer: number): RankedEntity[] =>
    (best.get(source, directed, answer) ?? []).map(({ entity, score }) => ({
      entity: names.entities.name(entity),
      score,
    }));
  return {
    *[Symbol.iterator]() {
      for (let i = 0; i < facts.size; i++) {
        const [head, relation, tail] = [facts.head(i), facts.relation(i), facts.tail(i)];
        yield {
          ...names.fact(head, relation, tail),
          heads: list(tail, backward(relation), head),
          tails: list(head, forward(relation), tail),
        };
      }
    },
  };
}
