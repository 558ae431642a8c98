import { type Dataset, PARTS } from '../../graph/dataset.js';
import { forward } from '../../graph/direction.js';
import { type FactIds, FactList } from '../../graph/fact-list.js';
import { Graph } from '../../graph/graph.js';
import type { Fact, Vocabulary } from '../../graph/vocabulary.js';
import { World } from '../../graph/world.js';
import { bindRules, premises } from '../../rules/binding.js';
import type { WeightedClause } from '../../rules/clause.js';
import { Display } from '../../rules/display.js';
import { isCheck, type Rule, type RuleSet, type Shape } from '../../rules/rule.js';
import { type SchemaRule, schemaRules } from '../../rules/schema.js';
import { shapesIn } from '../../rules/shapes.js';
import { warnOfUnknownNames } from '../../rules/unknown-names.js';
import { checkWeights } from '../../search/sparse/rule-checks.js';
import type { Progress } from '../../support/progress.js';
import { asClause } from './checks.js';
import { Closure, type Derivation } from './closure.js';

/** Facts that together break a hard constraint. */
export interface Violation {
  constraint: string;
  facts: Fact[];
  because: string;
  /** For a constraint that was learned: in how many cases it holds, and of how many. */
  learned?: { holds: number; cases: number };
}

/** What the recorded facts entail, and where they already break a hard constraint. */
export interface Entailment {
  /** The recorded facts with those that they entail. */
  evidence: Graph;
  entailed: { fact: FactIds; derivation: Derivation }[];
  violations: Violation[];
}

/** The user's rules and the graph's own schema, as clauses. */
export class Constraints {
  readonly hard: WeightedClause[] = [];
  readonly soft: WeightedClause[] = [];
  /** The user's rules with EXIST or an order, which can only check facts. */
  readonly checks: Rule[];
  readonly shapes: Shape[];
  /** The rules of the hard clauses, then of the soft ones. */
  readonly ruleSet: RuleSet;
  private readonly rules = new Map<WeightedClause, Rule & Partial<SchemaRule>>();
  private readonly display: Display;

  /** `names` is a fork of the dataset's, and gains those that only the constraints have. */
  constructor(
    private readonly dataset: Dataset,
    private readonly names: Vocabulary,
    own: RuleSet | undefined,
    useSchema: boolean,
    progress: Progress,
  ) {
    this.display = new Display(dataset);
    const schema = useSchema ? schemaRules(dataset.graph(names, ...PARTS), names) : [];
    this.shapes = [
      ...(own?.shapes ?? []),
      ...(useSchema ? shapesIn(dataset, (message) => progress.warn(message)) : []),
    ];
    if (own) {
      checkWeights(own);
      warnOfUnknownNames(own, names, progress, true);
    }
    this.checks = own?.rules.filter(isCheck) ?? [];
    bindRules({ rules: this.checks.map(asClause), variables: 'shared' }, names);
    const clauses = own ? [{ ...own, rules: own.rules.filter((rule) => !isCheck(rule)) }] : [];
    for (const ruleSet of [{ rules: schema, variables: 'shared' } satisfies RuleSet, ...clauses]) {
      bindRules(ruleSet, names).forEach((clause, i) => {
        const rule: Rule & Partial<SchemaRule> = ruleSet.rules[i];

        if (clause.weight > 0) (clause.weight === Infinity ? this.hard : this.soft).push(clause);
        this.rules.set(clause, rule);
      });
    }
    const rules = [...this.hard, ...this.soft].flatMap((clause) => this.rules.get(clause) ?? []);
    this.ruleSet = { variables: 'shared', ...own, rules };
  }

  /** Call this once the names are final. */
  entail(): Entailment {
    const { dataset, names, hard } = this;
    const known = dataset.graph(names, ...PARTS);
    const falseFacts = dataset.graph(names, 'falseFacts');
    const closure = new Closure(new World(known), hard, (_clause, ...fact) => !falseFacts.has(...fact));
    closure.addEntailed();
    const { overlay } = closure.world;
    const entailed = Array.from(closure.derivations, ([atom, derivation]) => ({
      fact: [overlay.head(atom), overlay.relation(atom), overlay.tail(atom)] satisfies FactIds,
      derivation,
    }));
    const violations = new Map<string, Violation>();
    for (const broken of closure.broken()) {
      const facts = premises(hard[broken.clause].body, broken.slots, names);
      const constraint = this.originOf(hard[broken.clause]);
      const key = `${constraint} ${facts
        .map((fact) => JSON.stringify(fact))
        .sort()
        .join()}`;
      if (!violations.has(key)) violations.set(key, { constraint, facts, because: this.display.facts(facts) });
    }
    const evidence =
      entailed.length === 0
        ? known
        : Graph.of(FactList.concat(known.facts(), closure.world.inferred()), known.entityCount, known.relationCount);
    return { evidence, entailed, violations: [...violations.values()] };
  }

  /** The transitive relations that have no cycle. `evidence` holds what it entails, so a cycle shows as a loop. */
  hierarchies(evidence: Graph): Set<number> {
    const transitive = this.hard.filter((clause) => this.rules.get(clause)?.transitive);
    const hasLoop = (relation: number): boolean =>
      evidence
        .groupsOf(forward(relation))
        .some((group) => evidence.has(evidence.sourceOf(group), relation, evidence.sourceOf(group)));
    return new Set(transitive.map(({ head }) => head[0].relation).filter((relation) => !hasLoop(relation)));
  }

  /** The constraint and the facts that a conclusion follows from. */
  reasonOf(clause: WeightedClause, slots: Int32Array): { rule: string; facts: Fact[]; because: string } {
    const facts = premises(clause.body, slots, this.names);
    return { rule: this.originOf(clause), facts, because: this.display.facts(facts) };
  }

  private originOf(clause: WeightedClause): string {
    const rule = this.rules.get(clause);
    return rule ? (rule.origin ?? this.display.rule(rule)) : '';
  }
}
