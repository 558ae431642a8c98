// Learns the default model (docs/ranking.md).
import type { Dataset } from '../../graph/dataset.js';
import { backward, forward, relationOf } from '../../graph/direction.js';
import type { FactIds, FactList } from '../../graph/fact-list.js';
import { Graph } from '../../graph/graph.js';
import { typeRelationOf } from '../../graph/type-relation.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { descend } from '../../optimize/descent.js';
import type { DESCENT } from '../../optimize/options.js';
import type { COMMON } from '../../parallel/options.js';
import type { Context } from '../../parallel/runner.js';
import { affordableLength } from '../../rules/mining/path-proposals.js';
import type { RuleSet } from '../../rules/rule.js';
import { warnOfUnknownNames } from '../../rules/unknown-names.js';
import { clamp, rounded } from '../../support/numeric.js';
import type { Settings } from '../../support/options.js';
import type { Progress } from '../../support/progress.js';
import { Random } from '../../support/random.js';
import { counted } from '../../support/wording.js';
import { HARD_RULE_SCORE, LEAST_TREE_SHARE, QUERY_BASE_WORK, SHARED_DESCENT, SHARED_SHRINKAGE } from '../constants.js';
import { type Budgets, budgetsOf, queriesByRelation } from '../effort.js';
import { RankerEvidence } from '../evidence.js';
import { Common, COMMON_NAMES } from '../features/layout.js';
import { bindByDirection, type BoundRule, namePart } from '../model-binding.js';
import type { RankerModel } from '../model.js';
import type { RANKING, RERANKING, VALUES } from '../options.js';
import type { RelationParts } from '../pair-scorer.js';
import { fitRelation, prepareRelation } from '../tasks.js';
import { holdOut } from './hold-out.js';
import { linkedRate } from './linked-rate.js';
import { QueryLikelihood } from './query-likelihood.js';
import type { FittedRelation, Pin, RankingSettings, RelationBudget, RelationPlan } from './relation-learner.js';
import { fitSecondStage, shortlistsOf } from './second-stage.js';

export type RankerOptions = Settings<
  typeof DESCENT & typeof RANKING & typeof RERANKING & typeof VALUES & typeof COMMON
>;

/** Some true facts that a ranker was not trained on, or else the validation facts. */
export interface Training {
  names: Vocabulary;
  unseen: Graph;
}

/** Mines paths unless rules are given, fits the weights that all relations share, and then those of each relation. */
export async function learnRanker(
  dataset: Dataset,
  ruleSet: RuleSet | undefined,
  given: RankerOptions,
  context: Context,
): Promise<Training & { model: RankerModel }> {
  const { runner, progress } = context;
  await runner.expect(dataset.content.train.size);
  const names = dataset.trainingNames();
  const evidence = new RankerEvidence(dataset, names, given.values);
  if (given.values) warnOfSkippedValues(dataset, progress);
  if (ruleSet) warnOfUnknownNames(ruleSet, names, progress);
  const bound = ruleSet && bindByDirection(ruleSet, names);
  const rulesOf = (directed: number): BoundRule[] | undefined => bound && (bound.get(directed) ?? []);
  const { trainEntities, trainRelations } = dataset.content;
  const valid = dataset.content.valid.filter(
    (head, relation, tail) => Math.max(head, tail) < trainEntities && relation < trainRelations,
  );
  const plain = holdOut(dataset.instanceGraph(names), valid, given.seed);
  const heldOut = { ...plain, graph: evidence.withValues(plain.graph) };
  const { graph } = heldOut;
  const budgets = budgetsOf(given.effort, plain);
  const settings = rankingSettings(given, budgets, plain.graph, valid, names);
  const relations = Array.from(names.relations, (_, id) => id).filter((id) => !evidence.valueRelations.has(id));
  const allQueries = (budgets.allQueries * settings.queries) / budgets.queries;
  const shares = queriesByRelation(relations, heldOut, { queries: settings.queries, allQueries });
  const queriesOf = (relation: number): number => shares[relations.indexOf(relation)];
  // A relation with few queries cannot tell many paths apart, and so gets fewer.
  const budgetOf = (relation: number): RelationBudget => {
    const scale = Math.sqrt(queriesOf(relation) / settings.queries);
    const scaled = (key: 'paths' | 'pathWork'): number => Math.ceil(settings[key] * scale);
    return {
      queries: queriesOf(relation),
      paths: scaled('paths'),
      pathWork: scaled('pathWork'),
      proposing: Math.ceil(budgets.proposing * scale),
      sharedSample: budgets.sharedSample,
    };
  };
  const size = (relation: number): number => 10 + Math.min(queriesOf(relation), graph.relationSize(relation));

  const prepared = await runner.run(prepareRelation, {
    label: bound ? 'Trying rules' : 'Mining paths',
    graphs: [graph],
    shared: settings,
    inputs: relations.map((relation) => ({
      relation,
      budget: budgetOf(relation),
      given:
        bound &&
        [forward(relation), backward(relation)].map((directed) => rulesOf(directed)?.map(({ body }) => body) ?? []),
    })),
    size: ({ relation }) => size(relation),
  });
  const shared = sharedWeights(prepared.flat(), settings.seed);
  const fitted = await runner.run(fitRelation, {
    label: 'Learning weights',
    graphs: [graph],
    shared: { ...settings, shared },
    inputs: prepared.flat().map(({ directed, rules, tried, queries, used }) => ({
      plan: { directed, rules, tried, queries, used },
      pins: pinsOf(rulesOf(directed) ?? []),
    })),
    size: ({ plan: { directed, rules, tried, used } }) =>
      Math.min(used, size(relationOf(directed))) *
      rules.reduce((sum, { work }) => sum + work / Math.max(1, tried), QUERY_BASE_WORK),
  });

  const pairs = relations.map((_, i): RelationParts => [fitted[2 * i].model, fitted[2 * i + 1].model]);

  const parts = fitted.map(({ model }) => namePart(model, names, rulesOf(model.directed)));
  const model: RankerModel = {
    scorer: 'ranking',
    settings: {
      ...settings,
      values: evidence.valueRelations.size > 0,
      rerank: given.rerank,
      effort: given.effort,
    },
    training: dataset.trainingSummary(),
    learningCurve: meanCurve(fitted, settings.epochs),
    features: [...COMMON_NAMES],
    shared: [...shared],
    relations: [...names.relations],
    queries: parts.map(({ query }) => query),
    rules: { rules: parts.flatMap(({ rules }) => rules), variables: ruleSet?.variables ?? 'distinct' },
  };
  if (given.rerank) {
    const lists = await shortlistsOf(pairs, heldOut, { ...settings, ...budgets, trained: queriesOf }, context);
    const effort = budgets.trees * clamp(lists.ends.length / budgets.shortlists, LEAST_TREE_SHARE, 1);
    const { leaves, depth } = budgets;
    const trees = await fitSecondStage(lists, settings.seed, { effort, leaves, depth }, context);
    model.secondStage = { fittedOn: heldOut.growth === 1 ? 'valid' : 'train', ...trees };
  }
  const { facts, labelled } = heldOut;
  const isSeen = (...fact: FactIds): boolean =>
    !!model.secondStage?.roots.length && labelled !== facts && labelled.has(...fact);
  const unseen = facts.facts().filter((head, relation, tail) => !isSeen(head, relation, tail));
  return { model, names, unseen: Graph.of(unseen, facts.entityCount, facts.relationCount) };
}

function rankingSettings(
  given: RankerOptions,
  budgets: Budgets,
  graph: Graph,
  valid: FactList,
  names: Vocabulary,
): RankingSettings {
  const {
    seed,
    paths = budgets.paths,
    pathWork = budgets.pathWork,
    queries = budgets.queries,
    constantRules,
    optimizer,
  } = given;
  return {
    seed,
    pathLength: given.pathLength ?? affordableLength(graph, typeRelationOf(graph, names)),
    paths,
    pathWork,
    queries,
    linkedRate: given.linkedRate ?? linkedRate(graph, valid, new Random(seed)),
    constantRules,
    queryWork: budgets.queryWork,
    optimizer,
    learningRate: given.learningRate ?? (optimizer === 'adam' ? 0.005 : 0.1),
    epochs: given.epochs ?? budgets.epochs,
    priorVariance: given.priorVariance ?? 0.03,
  };
}

function sharedWeights(plans: RelationPlan[], seed: number): Float64Array {
  const weights = new Float64Array(Common.Count);
  descend(new QueryLikelihood(plans.map(({ sample }) => sample)), weights, SHARED_DESCENT, new Random(seed));
  return weights.map((weight) => rounded(weight * SHARED_SHRINKAGE));
}

function pinsOf(rules: BoundRule[]): Pin[] {
  return rules.flatMap(({ rule: { pinned, hard, weight = HARD_RULE_SCORE, perLog = 0, confidence = 0 } }, rule) =>
    pinned || hard ? [{ rule, weight, perLog, confidence }] : [],
  );
}

function meanCurve(fitted: FittedRelation[], epochs: number): number[] {
  const total = Math.max(
    1,
    fitted.reduce((sum, { queries }) => sum + queries, 0),
  );
  return Array.from({ length: epochs }, (_, epoch) =>
    rounded(fitted.reduce((sum, { curve, queries }) => sum + curve[epoch] * queries, 0) / total, 6),
  );
}

function warnOfSkippedValues(dataset: Dataset, progress: Progress): void {
  const { long, malformed } = dataset.content.attributes.skipped;
  if (malformed > 0)
    progress.warn(`Skipped ${counted(malformed, 'malformed number or date', 'malformed numbers or dates')}.`);
  if (long > 0) progress.warn(`Skipped ${counted(long, 'text')} too long to serve as evidence.`);
}
