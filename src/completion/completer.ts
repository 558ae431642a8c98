import { Heap } from 'heap-js';
import type { Dataset } from '../graph/dataset.js';
import { type FactIds, FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { isBlank, isSchemaRelation, standardName } from '../graph/standard-names.js';
import { requireName, type Vocabulary } from '../graph/vocabulary.js';
import { World } from '../graph/world.js';
import type { PROBABILITY } from '../optimize/options.js';
import type { COMMON } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import { Explainer } from '../ranker/explain/explainer.js';
import { EQUALS } from '../rules/clause.js';
import { type Contribution, reasonLine } from '../rules/reason.js';
import type { RuleSet } from '../rules/rule.js';
import { search, type SearchSummary, withoutTime } from '../search/budget.js';
import { SEARCH } from '../search/options.js';
import { withinMemory } from '../search/sparse/rule-checks.js';
import { Violations } from '../search/sparse/violations.js';
import { type Settings, settle } from '../support/options.js';
import { counted } from '../support/wording.js';
import { CalibratedRanker } from './calibrated-ranker.js';
import { assumedCompleteness, type RelationCalibration } from './calibration/calibration.js';
import { probableFacts } from './candidates.js';
import type { Derivation } from './constraints/closure.js';
import { chooseConsistent, type Chosen } from './constraints/consistent-choice.js';
import { Constraints, type Violation } from './constraints/constraints.js';
import type { RankingModel } from './model.js';
import type { COMPLETING, CONSTRAINING } from './options.js';
import type { Explained, NewFact } from './result.js';

type CompleteSettings = Settings<typeof COMPLETING & typeof CONSTRAINING & typeof PROBABILITY & typeof COMMON>;

const VIOLATIONS_SHOWN = 3;

/** Checks the constraints and names when it is made, so that a mistake in them shows before any learning. */
export class Completer {
  private readonly names: Vocabulary;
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

  async complete(model: RankingModel): Promise<Explained> {
    const { dataset, names, constraints, settings } = this;
    const { progress } = this.context;
    const applied = new CalibratedRanker(dataset, model, this.context, names);
    const { evidence, entailed, violations } = constraints.entail();
    this.warnOf(violations);
    const { candidates, probabilities, grounds, passedOver } = await this.candidates(applied, evidence);

    let summary: SearchSummary | undefined;
    const limits = { ...settle(SEARCH, {}), seed: settings.seed };
    const { hard, soft, checks } = constraints;
    const falseFacts = dataset.graph(names, 'falseFacts');
    const problem = {
      evidence,
      falseFacts,
      hard,
      soft,
      checks,
      candidates,
      probabilities,
      threshold: settings.minProbability,
      maxBytes: limits.maxMemory * 2 ** 20,
    };
    const chosen = withinMemory(constraints.ruleSet, limits.maxMemory, () =>
      chooseConsistent(problem, (state) => (summary = search(state, limits, progress))),
    );
    const taken = new FactMap<true>();
    for (const { head, relation, tail } of chosen) taken.set(head, relation, tail, true);
    const rejected = candidates.filter(
      (head, relation, tail, i) => probabilities[i] >= settings.minProbability && !taken.get(head, relation, tail),
    ).size;

    const certain = settings.entailed
      ? entailed.map(({ fact: [head, relation, tail], derivation }) => ({
          head,
          relation,
          tail,
          derivation,
          probability: 1,
        }))
      : [];
    const best = bestFirst(
      [...certain, ...chosen].filter(({ head, relation, tail }) => this.isOffered(head, relation, tail)),
      settings.top,
    );
    const explainer = new Explainer(applied);
    const reasonsOf = (position: number, count: number): Contribution[] => {
      const { head, relation, tail, derivation } = best[position];
      if (derivation) return [{ value: 0, ...constraints.reasonOf(hard[derivation.clause], derivation.slots) }];
      const ground = grounds.get(head, relation, tail);
      const given = ground
        ? [{ value: soft[ground.clause].weight, ...constraints.reasonOf(soft[ground.clause], ground.slots) }]
        : [];
      return [...given, ...explainer.reasons([head, relation, tail], count)].slice(0, count);
    };
    const facts = best.map(({ head, relation, tail, probability }): NewFact => ({
      ...names.fact(head, relation, tail),
      probability,
      ...(probability === 1 && { entailed: true }),
    }));
    if (settings.reasons) {
      const step = progress.start('Finding reasons', facts.length);
      // A scorer takes up one relation at a time.
      for (const position of [...best.keys()].sort((a, b) => best[a].relation - best[b].relation)) {
        const [reason] = reasonsOf(position, 1);
        facts[position].reason = best[position].derivation ? `${reason.rule}: ${reason.because}` : reasonLine(reason);
        step.advance();
      }
      step.finish();
    }
    const completeness =
      settings.completeness ??
      applied.stated ??
      Math.max(assumedCompleteness(model.calibration), model.calibration.completeness);
    const completion = {
      facts,
      completeness,
      rejected,
      passedOver,
      constraints: hard.length + soft.length,
      violations,
      search: summary && withoutTime(summary),
    };
    return { completion, reasonsOf };
  }

  /** Those that the model finds probable, and those that a soft rule concludes from the evidence. */
  private async candidates(
    applied: CalibratedRanker,
    evidence: Graph,
  ): Promise<{ candidates: FactList; probabilities: Float64Array; grounds: FactMap<Derivation>; passedOver: number }> {
    const { names, constraints } = this;
    const { completeness } = this.settings;
    const relations = Array.from(names.relations, (_, id) => id).filter((id) => this.isWanted(id));
    const calibrationFor = (relation: number): RelationCalibration => applied.calibration(relation, completeness);
    const found = await probableFacts(applied, relations, calibrationFor, this.settings, this.context);

    const grounds = new FactMap<Derivation>();
    const candidates = new FactList();
    const violations = new Violations(new World(evidence), constraints.soft);
    constraints.soft.forEach((clause, index) => {
      const heads = clause.head.filter(({ relation }) => relation !== EQUALS);
      if (heads.length === 0) return;
      violations.all(index, (slots) => {
        for (const { head, relation, tail } of heads) {
          const fact: FactIds = [slots[head], relation, slots[tail]];
          if (grounds.get(...fact) || !this.isOffered(...fact)) continue;
          grounds.set(...fact, { clause: index, slots: slots.slice() });
          candidates.add(...fact);
        }
      });
    });

    const probabilities = candidates.size > 0 ? [...(await applied.probabilities(candidates, calibrationFor))] : [];
    const hierarchies = constraints.hierarchies(evidence);
    found.facts.forEach((head, relation, tail, i) => {
      if (
        evidence.has(head, relation, tail) ||
        (hierarchies.has(relation) && evidence.has(tail, relation, head)) ||
        !this.isOffered(head, relation, tail) ||
        grounds.get(head, relation, tail)
      )
        return;
      candidates.add(head, relation, tail);
      probabilities.push(found.probabilities[i]);
    });
    return { candidates, probabilities: Float64Array.from(probabilities), grounds, passedOver: found.passedOver };
  }

  private isWanted(relation: number): boolean {
    return this.wanted?.has(relation) ?? !isSchemaRelation(this.names.relations.name(relation));
  }

  /** A blank node cannot be named from another file, and RDF's own vocabulary is not the user's to complete. */
  private isOffered(head: number, relation: number, tail: number): boolean {
    const isOwn = (name: string): boolean => !isBlank(name) && !standardName(name);
    return this.isWanted(relation) && isOwn(this.names.entities.name(head)) && isOwn(this.names.entities.name(tail));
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
