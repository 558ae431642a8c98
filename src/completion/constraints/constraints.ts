import { type Magnitudes, magnitudesOf } from '../../graph/attributes.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { forward } from '../../graph/direction.js';
import { type FactIds, FactList } from '../../graph/fact-list.js';
import { Graph } from '../../graph/graph.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { World } from '../../graph/world.js';
import { EQUALS } from '../../rules/clause.js';
import { byMajority } from '../../rules/dependency.js';
import { Display } from '../../rules/display.js';
import { isCheck, type Rule, type RuleSet, type Shape } from '../../rules/rule.js';
import { statedIn } from '../../rules/stated.js';
import { warnOfUnknownNames } from '../../rules/unknown-names.js';
import { checkWeights } from '../../search/sparse/rule-checks.js';
import type { Progress } from '../../support/progress.js';
import { CONSTRAINT_WORK } from '../constants.js';
import { Closure } from '../../search/constraints/closure.js';
import { type Constraint, Evaluator, type Grounding, type Violation } from '../../search/constraints/evaluator.js';
import { learnConstraints, type LearnedConstraint } from './learn-constraints.js';
import { type RuleConstraint, ruleConstraints } from '../../search/constraints/rule-constraints.js';
import { type ShapeConstraint, shapeConstraints } from '../../search/constraints/shape-constraints.js';

/** A world's facts as a graph, and those of them that a hard constraint concluded. */
export interface Entailment {
  evidence: Graph;
  entailed: { fact: FactIds; derivation: Grounding }[];
}

/** The properties of literal values that some rules name. */
export function valuesIn({ content: { names, attributes } }: Dataset, rules: Rule[]): string[] {
  const named = rules
    .flatMap(({ body, head }) => [...body, ...head])
    .map(({ relation = '' }) => names.expand(relation));
  return named.filter((name) => attributes.properties.find(name) >= 0 && names.relations.find(name) < 0);
}

/**
 * All that a command's facts must respect. It binds the given ones when it is made, so that a mistake in them shows before
 * any learning. Its methods need the names to be final.
 */
export class Constraints {
  /** Without the rules on literal values, which `guard.ts` checks. */
  readonly own: RuleSet | undefined;
  readonly hard: RuleConstraint[];
  readonly soft: RuleConstraint[];
  /** How many were given, by the user or by the data. */
  readonly size: number;
  /** The steps of a join that one evaluator may take. */
  readonly budget: number;
  /** The user's rules with EXIST or an order, which conclude nothing. */
  private readonly ownChecks: RuleConstraint[];
  private readonly shapes: Shape[];
  private readonly display: Display;
  private measured: { entities: number; magnitudes: Magnitudes[] } | undefined;

  /** `names` is a fork of the dataset's, and gains those that only the constraints have. */
  constructor(
    private readonly dataset: Dataset,
    private readonly names: Vocabulary,
    given: RuleSet | undefined,
    private readonly settings: { schema: boolean; values: boolean; constraintWork?: number },
    progress: Progress,
  ) {
    const { schema, constraintWork } = settings;
    const onLinks = given?.rules.filter((rule) => valuesIn(dataset, [rule]).length === 0);
    const own = (this.own = given && {
      ...given,
      rules: onLinks?.map((rule) => (rule.hard ? rule : byMajority(rule))) ?? [],
    });
    const facts = PARTS.reduce((sum, part) => sum + dataset.content[part].size, 0);
    this.budget = 1e6 * (constraintWork ?? 0) || CONSTRAINT_WORK.least + CONSTRAINT_WORK.perFact * facts;
    this.display = new Display(dataset);
    const { rules: stated, shapes } = schema
      ? statedIn(dataset, names, (message) => progress.warn(message))
      : { rules: [], shapes: [] };
    this.shapes = [...(own?.shapes ?? []), ...shapes];
    if (own) {
      checkWeights(own);
      warnOfUnknownNames(own, names, progress, true);
    }
    const all = [...this.bound(stated), ...this.bound(own?.rules ?? [], own)].filter(({ weight }) => weight > 0);
    this.ownChecks = all.filter(({ rule }) => isCheck(rule));
    this.hard = all.filter(({ rule, weight }) => !isCheck(rule) && weight === Infinity);
    this.soft = all.filter(({ rule, weight }) => !isCheck(rule) && weight < Infinity);
    this.size = all.length + this.shapes.length;
  }

  evaluator(graph: Graph, constraints: Constraint[]): Evaluator {
    return new Evaluator(new World(graph), constraints, this.budget);
  }

  /** An empty closure of the hard constraints on a graph. */
  closure(graph: Graph, falseFacts: Pick<Graph, 'has'> = this.dataset.graph(this.names, 'falseFacts')): Closure {
    return new Closure(this.evaluator(graph, this.hard), falseFacts);
  }

  /** What the recorded facts entail, and where they already break a hard constraint. */
  entail(): Entailment & { violations: Violation[] } {
    const closure = this.closure(this.dataset.graph(this.names, ...PARTS));
    closure.addEntailed();
    return { ...this.entailmentOf(closure), violations: closure.evaluator.describe() };
  }

  entailmentOf(closure: Closure): Entailment {
    const { world } = closure.evaluator;
    const [added, { entities, relations }] = [world.inferred(), this.names];
    return {
      evidence:
        added.size === 0
          ? world.evidence
          : Graph.of(FactList.concat(world.evidence.facts(), added), entities.size, relations.size),
      entailed: Array.from(closure.derivations, ([atom, derivation]) => ({ fact: closure.factOf(atom), derivation })),
    };
  }

  /** What never happens in the training facts. */
  learn(): (RuleConstraint & { rule: LearnedConstraint })[] {
    const { dataset, names, settings } = this;
    const rules = learnConstraints(
      dataset,
      dataset.instanceGraph(names),
      names,
      settings.values ? this.magnitudes() : [],
    );
    return this.bound(rules).map((constraint, i) => ({ ...constraint, rule: rules[i] }));
  }

  /** For those that conclude nothing, the weightiest first, on the graph that the learned ones were counted in. */
  checks(others: Constraint[]): Evaluator {
    const all = [...others, ...this.ownChecks].sort((a, b) => Math.sign(b.weight - a.weight) || 0);
    const world = new World(this.dataset.instanceGraph(this.names));
    return new Evaluator(world, all, this.ownChecks.length > 0 ? this.budget : Infinity);
  }

  shapeConstraints(): ShapeConstraint[] {
    return shapeConstraints(this.shapes, this.dataset, this.names, this.display);
  }

  /** On the recorded facts alone, since a validator draws no conclusions. */
  shapeEvaluator(): Evaluator {
    return this.evaluator(this.dataset.graph(this.names, ...PARTS), this.shapeConstraints());
  }

  /** Where the recorded facts break any constraint. Of the checks, a fact is listed with the weightiest that it breaks. */
  violations(learns: boolean): Violation[] {
    const [checks, breaches] = [
      this.checks([
        ...(learns ? this.learn() : []),
        ...this.soft.filter(({ head }) => head.length === 1 && head[0].relation === EQUALS),
      ]),
      [] as Grounding[],
    ];
    if (checks.constraints.length > 0)
      checks.world.evidence
        .facts()
        .forEach((head, relation, tail) => breaches.push(...checks.breachesOf([head, relation, tail], 1)));
    breaches.sort((a, b) => Math.sign(b.constraint.weight - a.constraint.weight) || 0);
    return [...this.entail().violations, ...this.shapeEvaluator().describe(), ...checks.describe(breaches)];
  }

  /** The transitive relations that have no cycle. `evidence` holds what it entails, so a cycle shows as a loop. */
  hierarchies(evidence: Graph): Set<number> {
    const hasLoop = (relation: number): boolean =>
      evidence
        .groupsOf(forward(relation))
        .some((group) => evidence.has(evidence.sourceOf(group), relation, evidence.sourceOf(group)));
    const transitive = this.hard.filter(({ rule }) => rule.transitive).map(({ head }) => head[0].relation);
    return new Set(transitive.filter((relation) => !hasLoop(relation)));
  }

  private bound(rules: Rule[], source?: RuleSet): RuleConstraint[] {
    const ruleSet: RuleSet = { variables: 'shared', ...source, rules };
    return ruleConstraints(ruleSet, this.names, this.display, () => this.magnitudes());
  }

  private magnitudes(): Magnitudes[] {
    const { entities } = this.names;
    if (this.measured?.entities !== entities.size)
      this.measured = { entities: entities.size, magnitudes: magnitudesOf(this.dataset.content.attributes, entities) };
    return this.measured.magnitudes;
  }
}
