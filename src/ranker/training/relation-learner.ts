// Learns the default model, one relation at a time (docs/ranking.md). `prepare` chooses a relation's rules and gives a few
// examples for the weights that all relations share. `fit` then learns its own weights around those.
import { backward, type Directed, forward, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { descend } from '../../optimize/descent.js';
import type { OptimizerName } from '../../optimize/optimizers.js';
import { PathProposer } from '../../rules/mining/path-proposals.js';
import type { Path } from '../../rules/path-trie.js';
import { clamp, rounded } from '../../support/numeric.js';
import { Random } from '../../support/random.js';
import {
  BATCH_QUERIES,
  FIRST_ROUND,
  LEAST_MERIT_PER_WORK,
  LEAST_SHARED_SAMPLE,
  LEAST_WEIGHT,
  PATH_POOL,
  SCREENING_QUERIES,
  SOLVED,
  TRIAL_QUERIES,
} from '../constants.js';
import type { Budgets } from '../effort.js';
import { Common, Family, roleKey, Summary } from '../features/layout.js';
import type { RuleBody } from '../features/listed-rules.js';
import { type Query, RuleMatcher } from '../features/rule-matcher.js';
import type { RelationModel } from '../rule-scorer.js';
import { Weigher } from '../weigher.js';
import { ExampleBuilder } from './example-builder.js';
import { type PackedExamples, QueryExamples } from './query-examples.js';
import { QueryLikelihood } from './query-likelihood.js';
import { affordable, confidence, isVague, RuleTrial, type TriedRule, unsettledShare } from './rule-trial.js';
import { queryStream, trainingQueries } from './training-queries.js';

export interface RankingSettings {
  seed: number;
  pathLength: number;
  paths: number;
  pathWork: number;
  queries: number;
  linkedRate: number;
  constantRules: boolean;
  queryWork: number;
  optimizer: OptimizerName;
  learningRate: number;
  epochs: number;
  priorVariance: number;
}

export type RelationBudget = Pick<Budgets, 'queries' | 'paths' | 'pathWork' | 'proposing' | 'sharedSample'>;

/** The rules of one directed relation, with their counts on the first `tried` of its training queries. */
export interface RelationPlan {
  directed: Directed;
  rules: TriedRule[];
  tried: number;
  /** The training queries that are drawn, and how many of them the weights are fitted on. */
  queries: number;
  used: number;
  /** Examples with the common features alone. */
  sample: PackedExamples;
}

/** What is written on a pinned rule's line, which learning leaves as it is. */
export interface Pin {
  rule: number;
  weight: number;
  perLog: number;
  confidence: number;
}

export interface FittedRelation {
  model: RelationModel;
  queries: number;
  /** The mean loss of a query in each epoch. */
  curve: number[];
}

const enum Stream {
  Proposals = 1,
  Sample,
  Fit,
}

/** What a path's place among the proposals is worth, on the scale of one hidden answer found in the trial. */
function promise(place: number): number {
  return 1 / Math.sqrt(place + 10);
}

export class RelationLearner {
  private readonly matcher: RuleMatcher;
  private readonly weigher: Weigher;
  private readonly trial: RuleTrial;
  private readonly builder: ExampleBuilder;
  private readonly examples = new QueryExamples();
  private proposer: PathProposer | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly settings: RankingSettings,
  ) {
    this.matcher = new RuleMatcher(graph, settings.constantRules, settings.queryWork);
    this.weigher = new Weigher(this.matcher);
    this.trial = new RuleTrial(this.matcher);
    this.builder = new ExampleBuilder(this.matcher);
  }

  /** Plans for tail queries and head queries. Without `given` rules for each, paths are mined. */
  prepare(relation: number, budget: RelationBudget, given?: RuleBody[][]): RelationPlan[] {
    const { graph, settings } = this;
    const sides = [forward(relation), backward(relation)];
    const queries = sides.map((directed) => this.queriesOf(directed, budget.queries));
    const bodies = given ?? this.propose(relation, budget, queries);
    return sides.map((directed, side) => {
      const { share, least, most } = TRIAL_QUERIES;
      const trial = queries[side].slice(
        0,
        clamp(share * queries[side].length, Math.min(least, Math.ceil(budget.queries / 3)), most),
      );
      let rules = bodies[side].map((body) => ({ body, hits: 0, cases: 0, firings: 0, merit: 0, work: 0 }));
      const screening = trial.slice(0, SCREENING_QUERIES);
      this.trial.run(directed, rules, screening);
      if (!given)
        rules = affordable(rules, PATH_POOL * budget.paths, 2 * budget.pathWork * screening.length, (_, i) =>
          promise(i),
        );
      this.trial.run(directed, rules, trial.slice(SCREENING_QUERIES));
      const need = given ? 1 : unsettledShare(rules, trial) ** SOLVED.power;
      if (!given)
        rules = affordable(
          rules.filter((rule, i) => !isVague(rule) && rule.merit + promise(i) >= LEAST_MERIT_PER_WORK * rule.work),
          budget.paths,
          need * budget.pathWork * trial.length,
          (rule, i) => rule.merit + promise(i),
        );

      const plan = {
        directed,
        rules,
        tried: trial.length,
        queries: budget.queries,
        used: Math.max(trial.length, Math.ceil(need * budget.queries)),
      };
      const wanted = Math.max(
        LEAST_SHARED_SAMPLE,
        (budget.sharedSample / 2) * (graph.relationSize(relation) / graph.factCount),
      );
      const weights = this.start(plan);
      for (const family of [Family.Listed, Family.Peer, Family.Sibling]) {
        weights[2 * family * Summary.PerFamily + 1] = weights[2 * (family * Summary.PerFamily + Summary.Sum) + 1] = 1;
      }
      weights[Common.LogUses] = 1;
      const random = new Random(settings.seed, directed, Stream.Sample);
      this.collect(plan, [], queries[side], Math.min(queries[side].length, plan.used, wanted), weights, true, random);
      return { ...plan, sample: this.examples.pack() };
    });
  }

  fit(plan: Omit<RelationPlan, 'sample'>, pins: Pin[], shared: Float64Array): FittedRelation {
    const { graph, settings } = this;
    const { directed, rules } = plan;
    const { layout } = this.matcher;
    const random = new Random(settings.seed, directed, Stream.Fit);
    const queries = this.queriesOf(directed, plan.queries).slice(0, plan.used);
    const weights = this.start(plan);
    const pinned = new Uint8Array(weights.length);
    const confidences = Float64Array.from(rules, ({ hits, cases }) => Number(confidence(hits, cases).toPrecision(4)));
    weights.set(shared);
    for (const pin of pins) {
      weights.set([pin.weight, pin.perLog], layout.rule(pin.rule));
      pinned.set([1, 1], layout.rule(pin.rule));
      confidences[pin.rule] = pin.confidence;
    }
    const centre = weights.slice();
    const roles = { graph, asked: reversed(directed) };
    const descent = { ...settings, batchSize: BATCH_QUERIES, precision: 1 / settings.priorVariance, pinned, centre };
    const train = (epochs: number): number[] =>
      descend(
        new QueryLikelihood([this.examples.view()], roles),
        weights,
        { ...descent, epochs, averagedEpochs: Math.ceil(epochs / 2) },
        random,
      );

    if (FIRST_ROUND * queries.length >= 50) {
      this.collect(plan, pins, queries, FIRST_ROUND * queries.length, weights, false, random);
      train(2);
    }
    this.collect(plan, pins, queries, queries.length, weights, false, random);
    const curve = train(settings.epochs);
    const isKept = (key: number): boolean =>
      Math.abs(weights[key]) >= (key < roleKey(0) || key >= layout.rule(0) ? Number.MIN_VALUE : LEAST_WEIGHT);
    const keys = new Int32Array(weights.length).map((_, key) => key).filter(isKept);
    const values = Float64Array.from(keys, (key) => (pinned[key] ? weights[key] : rounded(weights[key])));
    return {
      model: { directed, bodies: rules.map(({ body }) => body), confidences, keys, values },
      queries: queries.length,
      curve,
    };
  }

  private queriesOf(directed: Directed, queries: number): Query[] {
    const { linkedRate, seed } = this.settings;
    return trainingQueries(this.graph, directed, { count: queries, linkedRate }, queryStream(seed, directed));
  }

  /** From the last queries, since the first ones judge what is proposed. */
  private propose(relation: number, { paths, proposing }: RelationBudget, [tailQueries]: Query[][]): Path[][] {
    const { seed, pathLength } = this.settings;
    const facts = tailQueries
      .flatMap(({ source, hidden }) => Array.from(hidden, (answer): [number, number] => [source, answer]))
      .slice(-proposing);
    this.proposer ??= new PathProposer(this.graph, pathLength);
    return this.proposer.propose(
      relation,
      facts,
      PATH_POOL * paths,
      new Random(seed, forward(relation), Stream.Proposals),
    );
  }

  /** Takes up a relation, and returns zeros for its weights. */
  private start({ directed, rules }: Omit<RelationPlan, 'sample'>): Float64Array {
    this.matcher.use(
      directed,
      rules.map(({ body }) => body),
    );
    this.examples.clear();
    return new Float64Array(this.matcher.layout.rule(rules.length));
  }

  /** Adds examples until there are `count`. A query that was in the trial is taken out of the confidences again. */
  private collect(
    plan: Omit<RelationPlan, 'sample'>,
    pins: Pin[],
    queries: Query[],
    count: number,
    weights: Float64Array,
    commonOnly: boolean,
    random: Random,
  ): void {
    const { matcher, trial, examples } = this;
    const background = this.weigher.background(weights);
    const fixed = new Map(pins.map((pin) => [pin.rule, pin.confidence]));
    for (let i = examples.queryCount; i < count; i++) {
      if (i < plan.tried) trial.expect(queries[i]);
      matcher.match(queries[i], (rule, reach) => {
        const { hits, cases } = plan.rules[rule];
        if (fixed.has(rule) || i >= plan.tried) return fixed.get(rule) ?? confidence(hits, cases);
        trial.measure(reach);
        return confidence(hits - trial.hits, cases - trial.cases);
      });
      this.builder.add(
        examples,
        queries[i],
        this.weigher.weigh(weights, background, queries[i].hidden),
        commonOnly,
        random,
      );
    }
  }
}
