// Learns the default model (docs/ranking.md).
import { backward, forward, relationOf } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import type { Graph } from '../graph/graph.js';
import { descend } from '../learning/descent.js';
import { QueryLikelihood } from '../learning/query-likelihood.js';
import type { FittedRelation, Pin, RankingSettings, RelationPlan } from '../learning/relation-learner.js';
import { isLinked } from '../learning/training-queries.js';
import type { RuleSet } from '../logic/rule.js';
import { affordableLength } from '../mining/path-proposals.js';
import { fitRelation, prepareRelation } from '../parallel/tasks.js';
import { Common, COMMON_NAMES } from '../scoring/features.js';
import type { RankingModel } from '../scoring/model.js';
import { bindByDirection, type BoundRule, CERTAIN, namePart } from '../scoring/model-binding.js';
import type { RelationParts } from '../scoring/pair-scorer.js';
import { rounded } from '../support/numeric.js';
import { Random } from '../support/random.js';
import { calibrate, holdOut } from './calibrate.js';
import type { Context } from './context.js';
import type { Dataset } from './dataset.js';
import { warnOfUnknownNames } from './names.js';
import type { COMMON, DESCENT, RANKING } from './option-table.js';
import type { Settings } from './settings.js';

type Given = Settings<typeof DESCENT & typeof RANKING & typeof COMMON> & { completeness?: number };

/** Facts that are looked at to see how many are linked, and the fewest validation facts worth looking at. */
const LINK_SAMPLE = { most: 5000, least: 200 };
/** About what a query costs beside its paths, in the units of `pathWork`. */
const BASE_WORK = 3000;
/** The sample's rules were chosen on the same facts, so its weights come out too bold. */
const SHRINKAGE = 0.8;
const SHARED_DESCENT = {
  optimizer: 'adagrad',
  learningRate: 0.3,
  epochs: 6,
  batchSize: 8,
  precision: 0.1,
  averagedEpochs: 3,
} as const;

/** Without `calibrates` the model can only rank. */
export async function learnRanking(
  dataset: Dataset,
  ruleSet: RuleSet | undefined,
  given: Given,
  context: Context,
  calibrates = true,
): Promise<RankingModel> {
  const { runner, progress } = context;
  const names = dataset.trainingNames();
  if (ruleSet) warnOfUnknownNames(ruleSet, names, progress);
  const bound = ruleSet && bindByDirection(ruleSet, names);
  const rulesOf = (directed: number): BoundRule[] | undefined => bound && (bound.get(directed) ?? []);
  const { trainEntities, trainRelations } = dataset.content;
  const valid = dataset.content.valid.filter(
    (head, relation, tail) => Math.max(head, tail) < trainEntities && relation < trainRelations,
  );
  const heldOut = holdOut(dataset.instanceGraph(names), valid, given.seed);
  const { graph } = heldOut;
  const settings = rankingSettings(given, graph, valid);
  const size = (relation: number): number => 10 + Math.min(settings.queries, graph.relationSize(relation));

  const prepared = await runner.run(prepareRelation, {
    label: bound ? 'Trying rules' : 'Mining paths',
    graphs: [graph],
    shared: settings,
    inputs: Array.from(names.relations, (_, relation) => ({
      relation,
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
    inputs: prepared.flat().map(({ directed, rules, tried }) => ({
      plan: { directed, rules, tried },
      pins: pinsOf(rulesOf(directed) ?? []),
    })),
    size: ({ plan: { directed, rules, tried } }) =>
      size(relationOf(directed)) * rules.reduce((sum, { work }) => sum + work / Math.max(1, tried), BASE_WORK),
  });

  const pairs = prepared.map((_, relation): RelationParts => [
    fitted[forward(relation)].model,
    fitted[backward(relation)].model,
  ]);
  const calibration = await calibrate(
    calibrates ? pairs : [],
    heldOut,
    { ...settings, completeness: given.completeness },
    context,
  );
  const parts = fitted.map(({ model }) => namePart(model, names, rulesOf(model.directed)));
  return {
    scorer: 'ranking',
    settings: { ...settings, ...(given.completeness !== undefined && { completeness: given.completeness }) },
    training: dataset.trainingSummary(),
    learningCurve: meanCurve(fitted, settings.epochs),
    features: [...COMMON_NAMES],
    shared: [...shared],
    relations: [...names.relations],
    calibration,
    queries: parts.map(({ query }) => query),
    rules: { rules: parts.flatMap(({ rules }) => rules), variables: ruleSet?.variables ?? 'distinct' },
  };
}

function rankingSettings(given: Given, graph: Graph, valid: FactList): RankingSettings {
  const { seed, paths, pathWork, queries, constantRules, optimizer } = given;
  return {
    seed,
    pathLength: given.pathLength ?? affordableLength(graph),
    paths,
    pathWork,
    queries,
    linkedRate: given.linkedRate ?? linkedRate(graph, valid, new Random(seed)),
    constantRules,
    optimizer,
    learningRate: given.learningRate ?? (optimizer === 'adam' ? 0.005 : 0.1),
    epochs: given.epochs ?? 6,
    priorVariance: given.priorVariance ?? 0.03,
  };
}

/**
 * Some splits hold out only facts whose ends no other fact joins. Training facts then make poor stand-ins for the missing
 * ones, unless the linked among them are thinned to the odds that the validation facts show. A small gap is left alone.
 */
function linkedRate(graph: Graph, valid: FactList, random: Random): number {
  if (valid.size < LINK_SAMPLE.least) return 1;
  const odds = (facts: FactList): number => {
    const sample = random.permutation(facts.size).subarray(0, LINK_SAMPLE.most);
    const linked = sample.filter((i) =>
      isLinked(graph, facts.head(i), forward(facts.relation(i)), facts.tail(i)),
    ).length;
    return (linked + 5) / (sample.length - linked + 5);
  };
  const rate = odds(valid) / odds(graph.facts());
  return rate < 0.25 ? rounded(rate) : 1;
}

function sharedWeights(plans: RelationPlan[], seed: number): Float64Array {
  const weights = new Float64Array(Common.Count);
  descend(new QueryLikelihood(plans.map(({ sample }) => sample)), weights, SHARED_DESCENT, new Random(seed));
  return weights.map((weight) => rounded(weight * SHRINKAGE));
}

function pinsOf(rules: BoundRule[]): Pin[] {
  return rules.flatMap(({ rule: { pinned, hard, weight = CERTAIN, perLog = 0, confidence = 0 } }, rule) =>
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
