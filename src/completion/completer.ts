import { Heap } from 'heap-js';
import type { Dataset } from '../graph/dataset.js';
import { isBackward, relationOf } from '../graph/direction.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { isOwnName, isSchemaStatement } from '../graph/standard-names.js';
import { requireName, type Vocabulary } from '../graph/vocabulary.js';
import type { PROBABILITY } from '../optimize/options.js';
import type { COMMON } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import type { VALUES } from '../ranker/options.js';
import { bindRules } from '../rules/binding.js';
import type { RuleSet } from '../rules/rule.js';
import { search, type SearchSummary, withoutTime } from '../search/budget.js';
import { SEARCH } from '../search/options.js';
import { withinMemory } from '../search/sparse/rule-checks.js';
import { type Settings, settle } from '../support/options.js';
import { counted } from '../support/wording.js';
import { CalibratedRanker } from './calibrated-ranker.js';
import { lowerCrowded } from './calibration/released.js';
import { type CandidatePool, poolOf } from './candidate-pool.js';
import { probableFacts } from './probable-facts.js';
import { LEAST_RIVAL, SEARCH_EFFORT, TEACHING } from './constants.js';
import { chooseConsistent, type Chosen } from './constraints/consistent-choice.js';
import { Constraints, type Violation } from './constraints/constraints.js';
import { Screen } from './constraints/screen.js';
import { ShapeGuard } from './constraints/shape-guard.js';
import type { RankingModel } from './model.js';
import { slotModelOf } from './slots/slot-model.js';
import { Offers } from './offers.js';
import type { COMPLETING, CONSTRAINING } from './options.js';
import type { Completion, Explained, SlotLimit } from './result.js';
import type { Decision } from './review/decisions.js';
import { teachPool } from './review/teach-pool.js';

type CompleteSettings = Settings<
  typeof COMPLETING & typeof CONSTRAINING & typeof PROBABILITY & typeof VALUES & typeof COMMON
>;

const VIOLATIONS_SHOWN = 3;

/** Checks the constraints and names when it is made, so that a mistake in them shows before any learning. */
export class Completer {
  readonly names: Vocabulary;
  private readonly constraints: Constraints;
  private readonly wanted: Set<number> | undefined;

  constructor(
    private readonly dataset: Dataset,
    own: RuleSet | undefined,
    private readonly settings: CompleteSettings,
    private readonly context: Context,
  ) {
    this.names = dataset.content.names.fork();
    this.constraints = new Constraints(dataset, this.names, own, settings.schema, context.progress);
    this.wanted =
      settings.relation && new Set(settings.relation.map((name) => requireName(this.names, 'relation', name)));
  }

  /** `decisions` are those on facts that the data lacked. The dataset already holds them, as true or false. */
  async complete(model: RankingModel, decisions: Decision[] = [], learned?: CalibratedRanker): Promise<Explained> {
    const { dataset, names, constraints, settings, context } = this;
    const applied =
      learned ?? new CalibratedRanker(dataset, model, context, { names, completeness: settings.completeness });
    const calibration = await applied.calibrate();
    const { evidence, entailed, violations } = constraints.entail();
    this.warnOf(violations);
    if (model.settings.briefRehearsal && calibration === model.calibration)
      context.progress.warn(
        'This model was learned with --skip complete, so its probabilities were rehearsed only briefly and are rough. "lacuna learn" makes better ones.',
      );
    // A model of format version 1 keeps giving the facts that it gave.
    const learns = settings.learnedConstraints && calibration.version > 1;

    const screen = new Screen(dataset, names, constraints.checks, { learns, useValues: settings.values });

    const relations = Array.from(names.relations, (_, id) => id).filter(
      (id) => this.isWanted(id) && !applied.walked.valueRelations.has(id),
    );
    const lifts = decisions.some(({ verdict }) => verdict === 'accept');
    const minProbability = Math.min(settings.minProbability, lifts ? TEACHING.leastLifted : 1);
    const leastKept = Math.min(minProbability, learns ? LEAST_RIVAL : 1);
    const found = await probableFacts(applied, relations, { ...settings, minProbability, leastKept }, context);
    const pool = await poolOf(applied, found, constraints, evidence, (...fact) => this.isOffered(...fact));
    if (calibration.version === 2)
      lowerCrowded(
        pool.candidates,
        pool.probabilities,
        (relation) => applied.partOf(relation),
        slotModelOf(applied.evidence, applied.typeRelation, false),
      );
    if (decisions.length > 0) teachPool(applied, pool, decisions);
    const guard = new ShapeGuard(constraints.shapes, dataset, names);
    pool.candidates.forEach((head, relation, tail, i) => {
      if (guard.overfills(head, relation, tail)) pool.probabilities[i] = 0;
    });
    const { chosen, rejected, search } = this.choose(pool, applied, screen, evidence);

    const certain = settings.entailed
      ? entailed.map(({ fact: [head, relation, tail], derivation }) => ({
          head,
          relation,
          tail,
          derivation,
          probability: 1,
        }))
      : [];
    const wanted = [...certain, ...chosen].filter(({ head, relation, tail }) => this.isOffered(head, relation, tail));
    const admitted = constraints.shapes.length > 0 ? guard.admit(bestFirst(wanted)) : wanted;
    const best = bestFirst(admitted, settings.top);
    const offers = new Offers(applied, constraints, pool, best);
    const facts = offers.facts(settings.reasons, context.progress);
    const completion = {
      facts,
      completeness: applied.stated ?? Math.max(calibration.completeness, calibration.version === 1 ? 0.7 : 0),
      rejected: rejected + wanted.length - admitted.length,
      passedOver: pool.passedOver,
      constraints: constraints.hard.length + constraints.soft.length + screen.size + constraints.shapes.length,
      learnedConstraints: screen.learned.length,
      violations,
      search,
      patterns: offers.patterns.all,
      relations: offers.outlook(relations),
    };
    const limits = screen.limits.map(({ directed, most }): SlotLimit => ({
      relation: names.relations.name(relationOf(directed)),
      end: isBackward(directed) ? 'tail' : 'head',
      roomOf: (entity) => most - evidence.fanOut(names.entities.find(entity), directed),
    }));
    return { completion, limits, reasonsOf: (position, count) => offers.reasonsOf(position, count) };
  }

  /** The best consistent set of the candidates. */
  private choose(
    { candidates, probabilities: priors }: CandidatePool,
    applied: CalibratedRanker,
    screen: Screen,
    evidence: Graph,
  ): Pick<Completion, 'rejected' | 'search'> & { chosen: Chosen[] } {
    const { constraints, settings } = this;
    const threshold = settings.minProbability;
    const limits = { ...settle(SEARCH, {}), seed: settings.seed };
    const problem = {
      evidence,
      falseFacts: this.dataset.graph(this.names, 'falseFacts'),
      hard: constraints.hard,
      soft: constraints.soft,
      // Below a half the list is one of alternatives, so rivals stay in it with their shares.
      learned: threshold >= 0.5 ? bindRules({ rules: screen.joined, variables: 'shared' }, this.names) : [],
      candidates,
      probabilities: screen.marginals(candidates, priors, evidence, (relation) =>
        Math.max(...applied.calibrationOf(relation).highest),
      ),
      threshold,
      maxBytes: limits.maxMemory * 2 ** 20,
    };
    let summary: SearchSummary | undefined;
    const rules = { ...constraints.ruleSet, rules: [...constraints.ruleSet.rules, ...screen.joined] };
    const chosen = withinMemory(rules, limits.maxMemory, () =>
      chooseConsistent(
        problem,
        (state) => (summary = search(state, limits, this.context.progress, undefined, SEARCH_EFFORT)),
      ),
    );
    const taken = new FactMap<true>();
    for (const { head, relation, tail } of chosen) taken.set(head, relation, tail, true);
    const rejected = candidates.filter(
      (head, relation, tail, i) => priors[i] >= threshold && !taken.get(head, relation, tail),
    ).size;
    return { chosen, rejected, search: summary && withoutTime(summary) };
  }

  private isWanted(relation: number): boolean {
    return this.wanted?.has(relation) ?? !isSchemaStatement(this.names.relations.name(relation));
  }

  private isOffered(head: number, relation: number, tail: number): boolean {
    return (
      this.isWanted(relation) && isOwnName(this.names.entities.name(head)) && isOwnName(this.names.entities.name(tail))
    );
  }

  private warnOf(violations: Violation[]): void {
    const { progress } = this.context;
    for (const { constraint, because } of violations.slice(0, VIOLATIONS_SHOWN))
      progress.warn(`The input breaks "${constraint}": ${because}.`);
    if (violations.length <= VIOLATIONS_SHOWN) return;
    progress.warn(
      `The input has ${counted(violations.length, 'such conflict')}. Their facts are kept; "lacuna audit" lists them.`,
    );
  }
}

function bestFirst(facts: Chosen[], top = Infinity): Chosen[] {
  const order = (a: Chosen, b: Chosen): number =>
    b.probability - a.probability || a.relation - b.relation || a.head - b.head || a.tail - b.tail;
  if (top >= facts.length) return facts.sort(order);
  const worstFirst = new Heap<Chosen>((a, b) => order(b, a));
  for (const fact of facts) {
    if (worstFirst.length < top) worstFirst.push(fact);
    else worstFirst.pushpop(fact);
  }
  return worstFirst.toArray().sort(order);
}
