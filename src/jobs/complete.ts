import { Heap } from 'heap-js';
import { Violations } from '../counting/violations.js';
import { FactList } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { World } from '../graph/world.js';
import type { Derivation } from '../inference/closure.js';
import { type Chosen, chooseConsistent } from '../inference/consistent-choice.js';
import { EQUALS } from '../logic/clause.js';
import type { RuleSet } from '../logic/rule.js';
import { isBlank, isSchemaRelation, standardName } from '../logic/schema.js';
import { assumedCompleteness, type Scale } from '../scoring/calibration.js';
import type { FactIds } from '../scoring/contributions.js';
import type { Model, RankingModel } from '../scoring/model.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/wording.js';
import { AppliedMarkov } from './applied-markov.js';
import { AppliedRanking } from './applied-ranking.js';
import { probableFacts } from './candidates.js';
import { Constraints, type Violation } from './constraints.js';
import { type Context, withContext } from './context.js';
import type { Dataset } from './dataset.js';
import { type Contribution, Explainer, lineOf } from './explainer.js';
import { search, type SearchSummary, withoutTime } from './map-search.js';
import { learnRanking } from './learn-ranking.js';
import { requireName } from './names.js';
import { COMMON, COMPLETING, CONSTRAINING, DESCENT, PROBABILITY, RANKING, SEARCH, SPREADING } from './option-table.js';
import type { Prediction } from './predict.js';
import { withinMemory } from './bound-rules.js';
import { type Options, type Settings, settle } from './settings.js';

export const COMPLETE_OPTIONS = {
  ...COMPLETING,
  ...CONSTRAINING,
  ...PROBABILITY,
  ...RANKING,
  ...DESCENT,
  ...COMMON,
  ...SPREADING,
};

export type CompleteOptions = Options<typeof COMPLETE_OPTIONS> & {
  /** Without one, a model is learned first. */
  model?: Model;
  /** Hard and soft rules that the new facts must respect. */
  constraints?: RuleSet;
};

export interface NewFact extends Prediction {
  /** It follows from recorded facts by a hard constraint, and has probability 1. */
  entailed?: boolean;
}

export interface Completion {
  /** By falling probability. */
  facts: NewFact[];
  /** The share of the true facts that the graph was taken to record. An mln4kb model assumes none. */
  completeness?: number;
  /** Probable facts that were left out for the sake of a constraint. */
  rejected: number;
  /** Queries that were not asked, since `patience` others of their kind gave nothing. */
  passedOver: number;
  constraints: number;
  /** Where the recorded facts already break a hard constraint. They are kept. */
  violations: Violation[];
  /** Absent when there were no constraints. */
  search?: Omit<SearchSummary, 'seconds'>;
}

/** @internal */
export interface Explained {
  completion: Completion;
  /** Takes a position in the completion's facts. */
  reasonsOf: (position: number, count: number) => Contribution[];
}

type CompleteSettings = Settings<typeof COMPLETING & typeof CONSTRAINING & typeof PROBABILITY & typeof COMMON>;

const VIOLATIONS_SHOWN = 3;

/** Finds the probable facts that the data lacks, and that respect its schema and the given constraints. */
export async function complete(
  dataset: Dataset,
  { model, constraints, ...options }: CompleteOptions = {},
): Promise<Completion> {
  const settings = settle(COMPLETE_OPTIONS, options);
  return withContext(options, async (context) => {
    if (model?.scorer === 'mln4kb') {
      if (constraints)
        throw new InputError('an mln4kb model has no use for --constraints', 'Add them to its rules.txt.');
      return new AppliedMarkov(dataset, model, context).complete(settings).completion;
    }
    const completer = new Completer(dataset, constraints, settings, context);
    const ranking = model ?? (await learnRanking(dataset, undefined, settings, context));
    return (await completer.complete(ranking)).completion;
  });
}

/** @internal Checks the constraints and names when it is made, so that a mistake in them shows before any learning. */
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
    const applied = new AppliedRanking(dataset, model, this.context, names);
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
        facts[position].reason = best[position].derivation ? `${reason.rule}: ${reason.because}` : lineOf(reason);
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
    applied: AppliedRanking,
    evidence: Graph,
  ): Promise<{ candidates: FactList; probabilities: Float64Array; grounds: FactMap<Derivation>; passedOver: number }> {
    const { names, constraints } = this;
    const { completeness } = this.settings;
    const relations = Array.from(names.relations, (_, id) => id).filter((id) => this.isWanted(id));
    const scaleFor = (relation: number): Scale => applied.scale(relation, completeness);
    const found = await probableFacts(applied, relations, scaleFor, this.settings, this.context);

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

    const probabilities = candidates.size > 0 ? [...(await applied.probabilities(candidates, scaleFor))] : [];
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
