// The filtered ranking protocol, for any model that can rank.
import { type Dataset, PARTS } from '../graph/dataset.js';
import { backward, type Directed, factOfEdge, forward, isBackward, relationOf } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import type { Fact, Vocabulary } from '../graph/vocabulary.js';
import { InputError } from '../support/errors.js';
import { groupBy } from '../support/lists.js';
import type { Settings } from '../support/options.js';
import type { Progress } from '../support/progress.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import type { Candidate } from './best-candidates.js';
import type { Classified } from './classification.js';
import {
  type AnsweredQuery,
  byCategory,
  byDegree,
  type CategoryMetrics,
  type DegreeMetrics,
  metricsOf,
} from './breakdown.js';
import { rankOf, type SidedMetrics, type TiePolicy } from './metrics.js';
import type { EVALUATION } from './options.js';
import { type Queries, queriesOf, type Ranked } from './ranks.js';
import { isLimited, limit, type Limits } from './rivals.js';

export interface RankedEntity {
  entity: string;
  score: number;
}

/** The best candidates for each end of a held-out fact, with the other known answers removed. */
export interface Ranking extends Fact {
  heads: RankedEntity[];
  tails: RankedEntity[];
}

/** Where one end of a held-out fact ranked: below `higher` candidates, and level with `tied` others. */
export interface QueryRank extends Fact {
  ask: 'head' | 'tail';
  rank: number;
  higher: number;
  tied: number;
  score: number;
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
  /** By the category of the relation in the training facts, and by the answer's degree there. */
  categories?: CategoryMetrics[];
  degrees?: DegreeMetrics[];
  protocol: Protocol;
  rankings?: Iterable<Ranking>;
  /** In an order that depends on the data alone. */
  ranks?: QueryRank[];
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
  { split, ties, seed, ...limits }: Settings<typeof EVALUATION> & Limits & { seed: number },
  wanted: { rankings?: boolean; ranks?: boolean },
  progress: Progress,
): Promise<Evaluation> {
  if (wanted.rankings && isLimited(limits))
    throw new InputError('--rankings lists the best of all entities', 'Use --ranks where the candidates are limited.');
  const { names } = applied;
  const heldOut = dataset.graph(names, split);
  const queries = queriesOf(heldOut);
  const candidates = limit(queries, dataset, names, limits, seed);
  const ranked = await applied.rank(queries, dataset.graph(names, ...PARTS), wanted.rankings ? RANKING_LENGTH : 0);

  const random = new Random(seed);
  const answered = queries.flatMap(({ directed, sources, answers }, i) =>
    Array.from(sources, (source, j) => {
      const counts = { higher: ranked[i].higher[j], tied: ranked[i].tied[j] };
      return {
        source,
        directed,
        answer: answers[j],
        rank: rankOf(counts, ties, random),
        ...counts,
        score: ranked[i].scores[j],
      };
    }),
  );
  const relations = Array.from(
    groupBy<AnsweredQuery, number>(answered, ({ directed }) => relationOf(directed)),
    ([id, own]) => ({ relation: names.relations.name(id), ...metricsOf(own) }),
  );
  const named = ({ source, directed, answer, ...figures }: (typeof answered)[number]): QueryRank => ({
    ...names.fact(...factOfEdge(source, directed, answer)),
    ask: isBackward(directed) ? 'head' : 'tail',
    ...figures,
  });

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
    `${candidates}, ties at their ${ties} rank`;
  return {
    metrics: metricsOf(answered),
    relations: relations.sort((a, b) => b.both.queries - a.both.queries),
    categories: byCategory(answered, training),
    degrees: byDegree(answered, training),
    protocol: { split, ties, facts: facts.size, candidates: names.entities.size, unseen, description },
    ...(wanted.ranks && { ranks: answered.map(named) }),
    ...(wanted.rankings && { rankings: namedRankings(dataset.content[split], names, queries, ranked) }),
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
