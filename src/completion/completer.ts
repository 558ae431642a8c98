import type { Dataset } from '../graph/dataset.js';
import type { FactIds } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { isSchemaStatement } from '../graph/standard-names.js';
import { TableIndex } from '../graph/table-schema.js';
import { requireName, type Vocabulary } from '../graph/vocabulary.js';
import type { PROBABILITY } from '../optimize/options.js';
import type { COMMON } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import type { VALUES } from '../ranker/options.js';
import type { RuleSet } from '../rules/rule.js';
import { search, type SearchSummary, withoutTime } from '../search/budget.js';
import { SEARCH } from '../search/options.js';
import { withinMemory } from '../search/sparse/rule-checks.js';
import { type Settings, settle } from '../support/options.js';
import { counted } from '../support/wording.js';
import { admission } from './admission.js';
import { CalibratedRanker, isGraphOfReleased, type ScoredFact } from './calibrated-ranker.js';
import { poolOf } from './candidate-pool.js';
import { LEAST_RIVAL, SEARCH_EFFORT } from './constants.js';
import { Closure } from '../search/constraints/closure.js';
import { addInTurn, chooseConsistent, type Chosen } from './constraints/consistent-choice.js';
import { Constraints } from './constraints/constraints.js';
import type { Violation } from '../search/constraints/evaluator.js';
import type { RankingModel } from './model.js';
import { offersOf, outlookOf } from './offers.js';
import type { COMPLETING, CONSTRAINING } from './options.js';
import { Posterior } from './posterior.js';
import { probableFacts } from './probable-facts.js';
import type { Explained } from './result.js';
import { type Decision, idsOf } from './review/decisions.js';
import { isLifted, Verdicts } from './review/verdicts.js';

export type CompleteSettings = Settings<
  typeof COMPLETING & typeof CONSTRAINING & typeof PROBABILITY & typeof VALUES & typeof COMMON
>;

const VIOLATIONS_SHOWN = 3;

/** Checks the constraints and names when it is made, so that a mistake in them shows before any learning. */
export class Completer {
  /** How the user's files were split makes no difference, but to a model of version 1 or 2 on the graph that it was made for. */
  readonly dataset: Dataset;
  readonly names: Vocabulary;
  private readonly constraints: Constraints;
  private readonly admits: (fact: FactIds) => boolean;
  private readonly wanted: Set<number> | undefined;

  constructor(
    given: Dataset,
    own: RuleSet | undefined,
    readonly settings: CompleteSettings,
    private readonly context: Context,
    model?: RankingModel,
  ) {
    const isReleased = model && model.calibration.version < 3 && isGraphOfReleased(given, model);
    const dataset = (this.dataset = isReleased ? given : given.merged());
    this.names = dataset.content.names.fork();
    this.constraints = new Constraints(dataset, this.names, own, settings, context.progress);
    this.admits = admission(dataset, this.names);
    this.wanted =
      settings.relation && new Set(settings.relation.map((name) => requireName(this.names, 'relation', name)));
  }

  /** `decisions` are those on facts that the data lacks. A model that was just learned comes with its ranker. */
  async complete(
    model: RankingModel,
    decisions: Decision[],
    fresh?: CalibratedRanker,
    isForReview = false,
  ): Promise<Explained> {
    const { dataset, names, constraints, settings, context } = this;
    const { completeness, minProbability } = settings;
    const ranker =
      fresh?.names === names
        ? fresh
        : new CalibratedRanker(dataset, model, context, { names, completeness, isAnew: !!fresh });
    const calibration = await ranker.calibrate();
    const recorded = constraints.entail();
    // A model of format version 1 keeps giving the facts that it gave.
    const learned = settings.learnedConstraints && calibration.version > 1 ? constraints.learn() : [];
    const relations = Array.from(names.relations, (_, id) => id).filter(
      (id) => this.isWanted(id) && !ranker.walked.valueRelations.has(id),
    );
    const verdicts = new Verdicts(ranker, names, decisions, settings);
    const { found: ranked, passedOver } = await this.search(ranker, verdicts, relations);
    const { links } = verdicts;
    const lookedUp = (await links?.find(relations, context)) ?? [];
    const found = [...lookedUp, ...ranked.filter(({ fact: [head, relation] }) => !links?.cellsOf(relation).has(head))];
    // A review lists the decided facts too, and takes their verdicts up again itself.
    if (isForReview) verdicts.revise(decisions.map((own) => ({ ...own, verdict: undefined })));
    const pool = await poolOf(ranker, found, constraints, recorded.evidence, (fact) => this.isOffered(fact));
    if (!isForReview) await context.runner.rest();
    const posterior = new Posterior(pool, ranker, verdicts, constraints, learned, recorded.evidence);
    this.warnOf(ranker, recorded.violations, posterior.conflicts);

    const { evidence, entailed } = constraints.entailmentOf(posterior.closure);
    const { chosen, search } = this.choose(posterior, learned, evidence);
    const certain = (settings.entailed ? [...recorded.entailed, ...entailed] : []).map((own) => ({
      ...own,
      probability: 1,
    }));
    const wanted = [...certain, ...chosen].filter(({ fact }) => this.isOffered(fact) && !verdicts.verdictOn(fact));
    const admitted = this.withinShapes(wanted.sort(bestFirst), verdicts.accepted());
    const taken = new FactMap<true>();
    for (const { fact } of admitted) taken.set(...fact, true);
    const isRuledOut = (own: ScoredFact): boolean =>
      verdicts.taught(own) >= minProbability &&
      !taken.get(...own.fact) &&
      !evidence.has(...own.fact) &&
      !verdicts.verdictOn(own.fact);

    const best = admitted.slice(0, settings.top);
    const { facts, patterns, reasonsOf, revise, mainReasonOf } = offersOf(
      best,
      posterior,
      names,
      settings.reasons,
      context.progress,
    );
    const cells = new TableIndex(dataset.content.tables);
    const completion = {
      facts: facts.map((fact) => cells.located(fact)),
      completeness: ranker.stated ?? Math.max(calibration.completeness, calibration.version === 1 ? 0.7 : 0),
      rejected: pool.filter(isRuledOut).length,
      passedOver,
      constraints: constraints.size + learned.length,
      learnedConstraints: learned.length,
      violations: recorded.violations,
      search: search && withoutTime(search),
      patterns,
      relations: outlookOf(ranker, relations, best),
    };
    return {
      completion,
      reasonsOf,
      review: { verdicts, revise, mainReasonOf, objectionTo: (fact) => posterior.objectionTo(idsOf(names, fact)) },
    };
  }

  /** Weak candidates are wanted too where they may be rivals, or be lifted by accepted facts of their pattern. */
  private async search(
    ranker: CalibratedRanker,
    verdicts: Verdicts,
    relations: number[],
  ): ReturnType<typeof probableFacts> {
    const { settings, context } = this;
    const { informed } = verdicts;
    const minProbability = Math.min(settings.minProbability, informed ? LEAST_RIVAL : 1);
    const hasRivals = settings.learnedConstraints && ranker.calibration.version > 1;
    const leastKept = Math.min(minProbability, hasRivals ? LEAST_RIVAL : 1);
    const given = await probableFacts(ranker, relations, { ...settings, minProbability, leastKept }, context);
    if (!informed) return given;
    const known = new FactMap<ScoredFact>();
    for (const own of given.found) known.set(...own.fact, own);
    const limits = { ...settings, minProbability: 0.5, leastKept: 0.5 };
    for (const own of (await probableFacts(informed, relations, limits, context)).found) {
      const twin = known.get(...own.fact);
      if (!twin) given.found.push(own);
      else if (isLifted(own.prior, twin.prior)) Object.assign(twin, own);
    }
    return given;
  }

  /** The best consistent set of the candidates. */
  private choose(
    posterior: Posterior,
    learned: ReturnType<Constraints['learn']>,
    evidence: Graph,
  ): { chosen: Chosen[]; search?: SearchSummary } {
    const { hard, soft, own, budget } = this.constraints;
    const { minProbability: threshold, seed } = this.settings;
    const limits = { ...settle(SEARCH, {}), seed };
    const open = [...posterior.candidates.keys()].filter((i) => !evidence.has(...posterior.candidates[i].fact));
    // Below a half the list is one of alternatives, so rivals stay in it with their shares.
    const between = learned.filter(
      ({ rule, test }) => threshold >= 0.5 && (rule.limit?.most === 1 || (rule.head.length === 0 && !test)),
    );
    const problem = {
      ...{ evidence, hard, soft, threshold, budget, learned: between, falseFacts: posterior.falseFacts },
      candidates: open.map((i) => posterior.candidates[i].fact),
      probabilities: Float64Array.from(open, (i) => posterior.probabilities[i]),
      maxBytes: limits.maxMemory * 2 ** 20,
    };
    let summary: SearchSummary | undefined;
    const rules = [...hard, ...soft, ...between].filter(({ test }) => !test).map(({ rule }) => rule);
    const chosen = withinMemory({ variables: 'shared', ...own, rules }, limits.maxMemory, () =>
      chooseConsistent(
        problem,
        (state) => (summary = search(state, limits, this.context.progress, undefined, SEARCH_EFFORT)),
      ),
    );
    return {
      chosen: chosen.map(({ fact, probability, seed: from, derivation }) => ({
        fact,
        probability,
        seed: from && { candidate: open[from.candidate], gain: from.gain },
        derivation,
      })),
      search: summary,
    };
  }

  /** Those that add no violation of a shape, when they are taken in turn. */
  private withinShapes(facts: Chosen[], accepted: FactIds[]): Chosen[] {
    const shapes = this.constraints.shapeEvaluator();
    if (shapes.constraints.length === 0) return facts;
    const { overlay } = shapes.world;
    const atoms = facts.map(({ fact }) => overlay.atom(...fact));
    for (const fact of accepted) overlay.flip(overlay.atom(...fact));
    addInTurn(
      new Closure(shapes, { has: () => false }),
      [...atoms],
      facts.map(({ probability }) => probability),
      [],
    );
    return facts.filter((_, i) => overlay.value(atoms[i]));
  }

  private isWanted(relation: number): boolean {
    return this.wanted?.has(relation) ?? !isSchemaStatement(this.names.relations.name(relation));
  }

  private isOffered(fact: FactIds): boolean {
    return this.isWanted(fact[1]) && this.admits(fact);
  }

  private warnOf({ model, calibration }: CalibratedRanker, violations: Violation[], conflicts: number): void {
    const { progress } = this.context;
    if (model.settings.briefRehearsal && calibration === model.calibration)
      progress.warn(
        'This model was learned with --skip complete, so its probabilities were rehearsed only briefly and are rough. "lacuna learn" makes better ones.',
      );
    for (const { constraint, because } of violations.slice(0, VIOLATIONS_SHOWN))
      progress.warn(`The input breaks "${constraint}": ${because}.`);
    if (violations.length > VIOLATIONS_SHOWN)
      progress.warn(
        `The input has ${counted(violations.length, 'such conflict')}. Their facts are kept; "lacuna audit" lists them.`,
      );
    if (conflicts > 0)
      progress.warn(
        `A hard constraint is broken by ${counted(conflicts, 'accepted fact')}. "lacuna audit --decisions" says where.`,
      );
  }
}

function bestFirst({ fact: a, probability: first }: Chosen, { fact: b, probability: second }: Chosen): number {
  return second - first || a[1] - b[1] || a[0] - b[0] || a[2] - b[2];
}
