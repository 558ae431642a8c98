import { splitDataset, SPLITTING } from '../graph/dataset-split.js';
import { Dataset } from '../graph/dataset.js';
import { type FactIds, FactList } from '../graph/fact-list.js';
import { typeRelationOf } from '../graph/type-relation.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { type Context, runNow } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import { EFFORTS } from '../ranker/effort.js';
import type { RankerModel } from '../ranker/model.js';
import { Explainer } from '../ranker/explain/explainer.js';
import { Feature, PAIR_WIDTH } from '../ranker/pair-scorer.js';
import type { Training } from '../ranker/training/learn-ranker.js';
import { evenSample, groupBy } from '../support/lists.js';
import { logOdds } from '../support/numeric.js';
import { pick } from '../support/options.js';
import { silent } from '../support/progress.js';
import { counted } from '../support/wording.js';
import type { Calibration } from './calibration/calibration.js';
import { estimateFrom } from './calibration/estimate.js';
import { calibrationOf, type CalibrationPart, partOf, type StoredCalibration } from './calibration/stored.js';
import { type Stated, weigherOf } from './calibration/stated-confidences.js';
import { FEWEST_FACTS, SET_ASIDE } from './constants.js';
import type { RankingModel } from './model.js';
import { Patterns } from './patterns.js';
import type { Proposal } from './records/proposals.js';
import { idsOf } from './review/decisions.js';
import { planTable, type TablePlan } from './table-plan.js';
import { type BestRule, bestRuleOf } from './table/candidate-search.js';
import type { AskedSlots, RelationTable } from './table/relation-table.js';
import { fillTable } from './tasks.js';

/** An absent fact with its probability before verdicts and constraints, and the ranker that gave it. */
export interface ScoredFact {
  fact: FactIds;
  prior: number;
  rule?: BestRule;
  /** Where look-ups gave the probability, and not the ranker. */
  proposal?: Proposal;
  /** For a fact that was set aside, the number that its source gave it. The prior takes that into account. */
  confidence?: number;
  /** The sum of both ends' scores, where both were asked here. */
  score?: number;
  ranker: CalibratedRanker;
}

interface RankerOptions {
  names?: Vocabulary;
  completeness?: number;
  /** It is used whatever graph it was made for. */
  calibration?: StoredCalibration;
  /** The model was just learned, and its estimate is known to be for another graph. */
  isAnew?: boolean;
}

/** The default model on a command's evidence graph: the ranker's scores, as probabilities. */
export class CalibratedRanker extends AppliedRanker {
  readonly typeRelation: number;
  /** The stated share of the true facts that are recorded. One that was stated in learning stands until another is. */
  readonly stated: number | undefined;
  /** By relation, where the estimate was taken here. */
  readonly asked = new Map<number, AskedSlots>();
  readonly patterns: Patterns = new Patterns(this);
  private madeExplainer: Explainer | undefined;
  private weigher: ReturnType<typeof weigherOf> | undefined;
  private inForce: StoredCalibration | undefined;

  constructor(
    dataset: Dataset,
    override readonly model: RankerModel & Partial<RankingModel>,
    private readonly job: Context,
    private readonly options: RankerOptions = {},
  ) {
    const { names, completeness, calibration, isAnew } = options;
    // Learning has just warned of the rules of a new model.
    super(dataset, model, model.calibration && !isAnew ? job : { ...job, progress: silent }, names);
    const { settings } = model;
    this.typeRelation = typeRelationOf(this.evidence, this.names);
    this.stated = completeness ?? (typeof settings.completeness === 'number' ? settings.completeness : undefined);
    this.inForce = calibration;
  }

  get explainer(): Explainer {
    return (this.madeExplainer ??= new Explainer(this));
  }

  /** The model's own, if it was made for this graph. Otherwise it is taken now, on the calling thread. */
  get calibration(): StoredCalibration {
    if ((this.inForce ??= this.stored())) return this.inForce;
    const plan = this.plan(1);
    return this.finish(plan, runNow(fillTable, plan.batch));
  }

  /** The same, on all threads. `effort` is a share of the usual budget, and a model that was just learned has its `training`. */
  async calibrate(effort = 1, training?: Training): Promise<StoredCalibration> {
    if ((this.inForce ??= this.stored())) return this.inForce;
    const plan = this.plan(effort, training);
    return this.finish(plan, await this.job.runner.run(fillTable, plan.batch));
  }

  partOf(relation: number, stated = this.stated): CalibrationPart {
    const name = this.names.relations.name(relation);
    return partOf(this.calibration, name, this.model.relations.indexOf(name), stated);
  }

  calibrationOf(relation: number, stated?: number): Calibration {
    return calibrationOf(this.partOf(relation, stated), relation, this.evidence, this.typeRelation);
  }

  /** The same model and estimate, with more evidence. `names` extends this ranker's. */
  withFacts(facts: FactList, names: Vocabulary): CalibratedRanker {
    const { dataset, model, job, stated: completeness, calibration } = this;
    const larger = new Dataset({ ...dataset.content, train: FactList.concat(dataset.content.train, facts) });
    return new CalibratedRanker(
      larger,
      model,
      { ...job, progress: silent },
      { names: names.fork(), completeness, calibration },
    );
  }

  /** Some facts of one relation, on the calling thread. */
  score(facts: FactIds[], stated?: number): ScoredFact[] {
    return this.unweighed(facts, stated).map((own) => this.weighed(own));
  }

  /** Any number of facts, on all threads. Each has the ranks of its tail and its head, with the `known` facts filtered out. */
  async scoreAll(
    facts: FactList,
    known = this.evidence,
  ): Promise<(ScoredFact & { scores: number[]; ranks: number[] })[]> {
    const all = new Array<Awaited<ReturnType<typeof this.scoreAll>>[number]>(facts.size);
    for (const { relation, positions, features } of await this.features(facts, known)) {
      const calibration = this.calibrationOf(relation);
      positions.forEach((i, pair) => {
        const scores = [0, Feature.Count].map((side) => features[pair * PAIR_WIDTH + side + Feature.Score]);
        const ranks = [0, 1].map((side) => features[positions.length * PAIR_WIDTH + 2 * pair + side]);
        all[i] = {
          ...this.weighed(this.scored([facts.head(i), relation, facts.tail(i)], calibration, features, pair)),
          scores,
          ranks,
        };
      });
    }
    return all;
  }

  /** Those that their source gave too low a confidence, and that are no evidence from elsewhere. */
  setAside(): FactIds[] {
    const { evidence } = this;
    const all = Array.from(this.dataset.content.setAside, (fact) => idsOf(this.names, fact));
    return all.filter(
      (own): own is FactIds => !!own && Math.max(own[0], own[2]) < evidence.candidateCount && !evidence.has(...own),
    );
  }

  private weighed(own: ScoredFact): ScoredFact {
    const { setAside } = this.dataset.content;
    const statedOf = ({ fact, prior }: ScoredFact): Stated => ({
      confidence: setAside.of(this.names.fact(...fact)) ?? NaN,
      support: logOdds(prior),
    });
    const stated = setAside.size > 0 && !this.evidence.has(...own.fact) ? statedOf(own) : undefined;
    if (!stated || Number.isNaN(stated.confidence)) return own;
    this.weigher ??= weigherOf(
      [...groupBy(evenSample(this.setAside(), SET_ASIDE.sample), ([, relation]) => relation).values()]
        .flatMap((some) => this.unweighed(some))
        .map(statedOf),
      logOdds(SET_ASIDE.neutral),
    );
    return { ...own, confidence: stated.confidence, prior: this.weigher(stated) };
  }

  private scored(fact: FactIds, calibration: Calibration, features: Float64Array, pair: number): ScoredFact {
    const score =
      features[pair * PAIR_WIDTH + Feature.Score] + features[pair * PAIR_WIDTH + Feature.Count + Feature.Score];
    return {
      fact,
      score,
      prior: calibration.probability(features, pair, fact[0], fact[2]),
      rule: bestRuleOf(features, pair, [fact[0], fact[2]], calibration),
      ranker: this,
    };
  }

  private unweighed(facts: FactIds[], stated?: number): ScoredFact[] {
    if (facts.length === 0) return [];
    const [[, relation]] = facts;
    const scorer = this.explainer.scorer.use(this.parts(relation));
    const [features, calibration] = [new Float64Array(facts.length * PAIR_WIDTH), this.calibrationOf(relation, stated)];
    const [heads, tails] = [0, 2].map((end) => facts.map((fact) => fact[end]));
    for (const side of [0, 1]) scorer.fill(side, [heads, tails], [...facts.keys()], features, true);
    return facts.map((fact, i) => this.scored(fact, calibration, features, i));
  }

  /** Any number of facts, on all threads. */
  async probabilities(
    facts: FactList,
    calibrationFor = (relation: number): Pick<Calibration, 'probability'> => this.calibrationOf(relation),
  ): Promise<Float64Array> {
    const probabilities = new Float64Array(facts.size);
    for (const { relation, positions, features } of await this.features(facts)) {
      const own = calibrationFor(relation);
      positions.forEach(
        (i, pair) => (probabilities[i] = own.probability(features, pair, facts.head(i), facts.tail(i))),
      );
    }
    return probabilities;
  }

  private stored(): StoredCalibration | undefined {
    const { calibration } = this.model;
    if (!calibration || this.options.isAnew) return undefined;
    if (
      calibration.version === 3
        ? calibration.graph === this.walked.fingerprint()
        : isGraphOfReleased(this.dataset, this.model)
    )
      return calibration;
    this.job.progress.warn(
      "The model's estimate of what is missing was made for another graph, so it is taken anew for this one. The rules and their weights stay as they are.",
    );
    return undefined;
  }

  private plan(effort: number, training?: Training): TablePlan {
    const { seed, effort: name } = this.model.settings;
    const budgets = Object.entries(EFFORTS).find(([own]) => own === name)?.[1] ?? EFFORTS.default;
    return planTable(this, Number(seed), effort * budgets.rehearsal, training);
  }

  private finish({ relations }: TablePlan, tables: RelationTable[]): StoredCalibration {
    const { calibration } = this.model;
    const facts = relations.reduce((sum, { size }) => sum + size, 0);
    if (facts < FEWEST_FACTS)
      this.job.progress.warn(
        `The graph has only ${counted(facts, 'fact')}, too few to rehearse on, so the probabilities are cautious and rough.`,
      );
    relations.forEach(({ id }, i) => this.asked.set(id, tables[i].asked));
    const rows = relations.map((own, i) => ({ ...own, ...tables[i] }));
    const optimism = calibration && (calibration.version === 3 ? calibration.optimism : 0);
    return (this.inForce = { version: 3, graph: this.walked.fingerprint(), ...estimateFrom(rows, optimism) });
  }
}

/**
 * Models of versions 1 and 2 name only their training facts, by a checksum that changes with the order of the lines. So the
 * sizes decide. `run` learned from a part of the graph that the model was made for.
 */
export function isGraphOfReleased(dataset: Dataset, { settings, training }: RankerModel): boolean {
  const fits = (own: Dataset): boolean => {
    const { facts, entities, relations } = own.trainingSummary();
    return facts === training.facts && entities === training.entities && relations === training.relations;
  };
  return (
    fits(dataset) ||
    ('testShare' in settings && fits(splitDataset(dataset, pick(SPLITTING, settings), Number(settings.seed))))
  );
}
