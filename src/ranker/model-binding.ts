// A saved model goes by names, and scoring by ids. This turns each into the other.
import { backward, type Directed, forward, isBackward, relationOf } from '../graph/direction.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { bindRules, nameClause } from '../rules/binding.js';
import type { Clause } from '../rules/clause.js';
import { LONGEST_PATH } from '../rules/path-trie.js';
import { clauseOfPath, pathOfClause } from '../rules/paths.js';
import { isDefinite, type Rule, type RuleSet } from '../rules/rule.js';
import { InputError } from '../support/errors.js';
import { HARD_RULE_SCORE } from './constants.js';
import { Common, COMMON_NAMES, FeatureLayout, roleKey } from './features/layout.js';
import type { RuleBody } from './features/listed-rules.js';
import type { QueryWeights, RankerModel } from './model.js';
import type { RelationModel, Scoring } from './rule-scorer.js';
import { COLUMN_NAMES } from './shortlist/columns.js';

export interface BoundRule {
  rule: Rule;
  body: RuleBody;
}

/** The rules that serve each directed relation. Names that the vocabulary lacks are added to it. */
export function bindByDirection(ruleSet: RuleSet, names: Vocabulary): Map<Directed, BoundRule[]> {
  const bound = new Map<Directed, BoundRule[]>();
  for (const rule of ruleSet.rules) {
    if (!isDefinite(rule)) {
      const remedy = 'Give it to "complete" with --constraints, or learn it with --preset mln4kb.';
      throw new InputError('this model takes only rules that conclude exactly one atom', remedy, {
        file: ruleSet.file,
        line: rule.line,
      });
    }
    const [clause] = bindRules({ ...ruleSet, rules: [rule] }, names);
    const { relation } = clause.head[0];
    for (const directed of [forward(relation), backward(relation)]) {
      if (rule.ask && rule.ask !== askedEnd(directed)) continue;
      if (!bound.has(directed)) bound.set(directed, []);
      bound.get(directed)?.push({ rule, body: bodyOfClause(clause, directed) });
    }
  }
  return bound;
}

function askedEnd(directed: Directed): 'head' | 'tail' {
  return isBackward(directed) ? 'head' : 'tail';
}

export function bodyOfClause(clause: Clause, directed: Directed): RuleBody {
  const path = pathOfClause(clause, directed);
  return path && path.length <= LONGEST_PATH ? path : clause;
}

export function clauseOfBody(body: RuleBody, directed: Directed): Clause {
  return Array.isArray(body) ? clauseOfPath(body, directed) : body;
}

/** A model's parts by directed relation, on the names of some graph. Each part is put together when first asked for. */
export class BoundModel {
  private readonly rules: Map<Directed, BoundRule[]>;
  private readonly queries = new Map<Directed, QueryWeights>();
  private readonly relations: number[];
  private readonly parts = new Map<Directed, RelationModel>();

  constructor(
    private readonly model: RankerModel,
    private readonly names: Vocabulary,
  ) {
    const unweighted = model.rules.rules.find((rule) => rule.weight === undefined && !rule.hard);
    if (unweighted) {
      const remedy = 'Write a weight before it, or have "lacuna learn --rules" find one.';
      throw new InputError('the rule has no weight', remedy, { file: model.rules.file, line: unweighted.line });
    }
    this.rules = bindByDirection(model.rules, names);
    this.relations = model.relations.map((name) => names.relations.find(name));
    for (const query of model.queries) {
      const relation = names.relations.find(query.relation);
      if (relation >= 0) this.queries.set(query.ask === 'head' ? backward(relation) : forward(relation), query);
    }
  }

  /** In the order of the part's `bodies`. */
  rulesOf(directed: Directed): readonly BoundRule[] {
    return this.rules.get(directed) ?? [];
  }

  part(directed: Directed): RelationModel {
    const known = this.parts.get(directed);
    if (known) return known;
    const layout = new FeatureLayout(this.names.relations.size);
    const rules = this.rulesOf(directed);
    const query = this.queries.get(directed);
    const keys = this.model.features.map((name) => COMMON_NAMES.indexOf(name));
    const values = [...(query?.common ?? this.model.shared)];
    for (let i = 0, pairs = query?.roles ?? []; i < pairs.length; i += 2) {
      const relation = this.relations[relationOf(pairs[i])];
      if (relation < 0) continue;
      keys.push(roleKey(isBackward(pairs[i]) ? backward(relation) : forward(relation)));
      values.push(pairs[i + 1]);
    }
    rules.forEach(({ rule }, i) => {
      keys.push(layout.rule(i), layout.rule(i) + 1);
      values.push(rule.weight ?? HARD_RULE_SCORE, rule.perLog ?? 0);
    });
    const part = {
      directed,
      bodies: rules.map(({ body }) => body),
      confidences: Float64Array.from(rules, ({ rule }) => rule.confidence ?? 0),
      keys: Int32Array.from(keys),
      values: Float64Array.from(values),
    };
    this.parts.set(directed, part);
    return part;
  }
}

/** `given` holds the rules that the part's bodies came from, unless they were mined. */
export function namePart(
  part: RelationModel,
  names: Vocabulary,
  given?: readonly BoundRule[],
): { rules: Rule[]; query: QueryWeights } {
  const { directed, bodies, confidences } = part;
  const layout = new FeatureLayout(names.relations.size);
  const weights = new Float64Array(layout.rule(bodies.length));
  part.keys.forEach((key, i) => (weights[key] = part.values[i]));
  const ask = askedEnd(directed);
  const rules = bodies.map((own, i): Rule => {
    const { body, head, pinned, hard } = given?.[i].rule ?? nameClause(clauseOfBody(own, directed), names);
    const [weight, perLog] = weights.subarray(layout.rule(i));
    return {
      body,
      head,
      weight: hard ? undefined : weight,
      hard,
      pinned,
      ask,
      perLog: perLog || undefined,
      confidence: confidences[i] || undefined,
    };
  });
  const roles: number[] = [];
  weights.subarray(roleKey(0), layout.rule(0)).forEach((weight, role) => weight !== 0 && roles.push(role, weight));
  const common = [...weights.subarray(0, Common.Count)];
  return { rules, query: { relation: names.relations.name(relationOf(directed)), ask, common, roles } };
}

export function scoringOf(model: RankerModel): Scoring {
  const { settings, secondStage } = model;
  const first = { constantRules: settings.constantRules !== false, queryWork: Number(settings.queryWork ?? 1) };
  // Only models of format version 1 lack this setting.
  if (!secondStage) return { ...first, countsIsolated: settings.rerank === undefined };
  const { columns, roots, features, thresholds, jumps, values } = secondStage;
  const numbers = columns.map((name) => COLUMN_NAMES.indexOf(name));
  return {
    ...first,

    forest: { roots, thresholds, jumps, values, features: features.map((feature) => numbers[feature] ?? -1) },
  };
}
