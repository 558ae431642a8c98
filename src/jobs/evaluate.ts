import { rankOf, type SidedMetrics, sidedMetrics, type TiePolicy } from '../evaluation/metrics.js';
import { queriesOf, type Queries, type Ranked } from '../evaluation/ranks.js';
import { RANKING_LENGTH, type RankedEntity, type Ranking } from '../formats/rankings.js';
import { backward, type Directed, forward, isBackward, relationOf } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import type { Fact, Vocabulary } from '../graph/vocabulary.js';
import type { Candidate } from '../scoring/best-candidates.js';
import type { Model } from '../scoring/model.js';
import { InputError } from '../support/errors.js';
import type { Progress } from '../support/progress.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import { AppliedMarkov } from './applied-markov.js';
import { AppliedRanking, requireRanking } from './applied-ranking.js';
import { type Classified, classify } from './classify.js';
import { type Context, withContext } from './context.js';
import { PARTS } from './data-files.js';
import type { Dataset } from './dataset.js';
import { COMMON, EVALUATION, SPREADING } from './option-table.js';
import { type Options, pick, type Settings, settle } from './settings.js';
import { SPLIT_OPTIONS, split as splitDataset } from './split.js';

export const EVALUATE_OPTIONS = { ...EVALUATION, ...COMMON, ...SPREADING };

export type EvaluateOptions = Options<typeof EVALUATE_OPTIONS> & {
  /** Also return the best 100 candidates of every query. */
  rankings?: boolean;
  /** False facts, to be told from the held-out ones; and those that go with the validation facts, to fit the decision. */
  negatives?: Iterable<Fact>;
  validNegatives?: Iterable<Fact>;
};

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

/** @internal A model that is ready to rank on a dataset. */
export interface Applied {
  /** The dataset's names, then any that only the model has. */
  names: Vocabulary;
  rank(queries: Queries[], known: Graph, top: number): Promise<Ranked[]>;
}

/** Ranks each held-out fact's head and tail among all entities, with the training facts as the only evidence. */
export async function evaluate(
  given: Dataset,
  model: Model,
  { rankings, negatives, validNegatives, ...options }: EvaluateOptions = {},
): Promise<Evaluation> {
  const settings = settle(EVALUATE_OPTIONS, options);
  const dataset = splitAsLearned(given, model);
  requireHeldOut(dataset, settings.split);
  if (validNegatives && !negatives)
    throw new InputError('--valid-negatives only fits the decision for --negatives', 'Give both.');
  if (validNegatives) requireHeldOut(dataset, 'valid');
  return withContext(options, async (context) => {
    const classification =
      negatives &&
      (await classify(
        dataset,
        requireRanking(model, '--negatives'),
        settings.split,
        negatives,
        validNegatives,
        context,
      ));
    const evaluation = await measure(
      dataset,
      applyModel(dataset, model, context),
      settings,
      rankings === true,
      context.progress,
    );
    return { ...evaluation, ...(classification && { classification }) };
  });
}

/** @internal */
export function applyModel(dataset: Dataset, model: Model, context: Context): AppliedMarkov | AppliedRanking {
  return model.scorer === 'mln4kb'
    ? new AppliedMarkov(dataset, model, context)
    : new AppliedRanking(dataset, model, context);
}

/** Plain files that `run` split for this model are split the same way again. Any other data stays as it is. */
function splitAsLearned(dataset: Dataset, { settings, training }: Model): Dataset {
  if (dataset.hasHeldOut || settings.testShare === undefined) return dataset;
  const parts = splitDataset(dataset, pick(SPLIT_OPTIONS, settings));
  return parts.trainingSummary().sha256 === training.sha256 ? parts : dataset;
}

/** @internal */
export function requireHeldOut(dataset: Dataset, split: 'test' | 'valid'): void {
  if (dataset.content[split].size > 0) return;
  const remedy = `Name a file with --${split}, or a folder with train, valid and test files ("lacuna split" makes one).`;
  throw new InputError(`there are no ${split} facts to rank`, remedy);
}

/** @internal */
export async function measure(
  dataset: Dataset,
  applied: Applied,
  { split, ties, seed }: Settings<typeof EVALUATE_OPTIONS>,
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
