// Constraints on cells. A literal value that a constraint names becomes a fact, so that the one evaluator checks it.
import { closeTraining, Dataset } from '../../graph/dataset.js';
import { type FactIds, FactList } from '../../graph/fact-list.js';
import type { Fact } from '../../graph/vocabulary.js';
import { blanksAmong } from '../../records/blanks.js';
import { byMajority } from '../../rules/dependency.js';
import { isDefinite, type Rule, type RuleSet } from '../../rules/rule.js';
import { statedIn } from '../../rules/stated.js';
import type { Violation } from '../../search/constraints/evaluator.js';
import { groupBy } from '../../support/lists.js';
import { logOdds, sigmoid } from '../../support/numeric.js';
import { type Progress, silent } from '../../support/progress.js';
import { Constraints, valuesIn } from '../constraints/constraints.js';
import { idsOf } from '../review/decisions.js';
import type { Proposal } from './proposals.js';

export interface GuardSettings {
  schema: boolean;
  constraintWork?: number;
}

/** With the values of some properties as facts, and a name for the tail of each of `facts`. */
function lifted({ content }: Dataset, properties: Set<string>, facts: Fact[] = []): Dataset {
  const { attributes, train, valid, test } = content;
  const [names, values] = [content.names.fork(), new FactList()];
  const wanted = Array.from(attributes.properties, (name) => properties.has(name));
  for (const [property, all] of groupBy(
    [...attributes.texts.keys()].filter((i) => wanted[attributes.rows.relation(i)]),
    (i) => attributes.rows.relation(i),
  )) {
    const texts = [...new Set(all.map((i) => attributes.texts[i]))];
    const blanks = new Set([...blanksAmong(texts)].map((i) => texts[i]));
    const relation = names.relations.intern(attributes.properties.name(property));
    for (const i of all)
      if (!blanks.has(attributes.texts[i]))
        values.add(
          names.entities.intern(attributes.subjects.name(attributes.rows.head(i))),
          relation,
          names.entities.intern(attributes.texts[i]),
        );
  }
  for (const { head, relation, tail } of facts)
    if (names.relations.find(relation) >= 0) for (const name of [head, tail]) names.entities.intern(name);
  const rest =
    properties.size === 0 ? attributes : attributes.without((_subject, property) => properties.has(property));
  const own = {
    ...content,
    names,
    attributes: rest,
    train: FactList.concat(train, valid, test, values),
    valid: new FactList(),
    test: new FactList(),
  };
  closeTraining(own);
  return new Dataset(own);
}

/** Those that no hard constraint forbids, taken in turn. A soft one that is broken lowers the odds by its weight. */
export function withinConstraints<Own extends Proposal>(
  all: Own[],
  given: Dataset,
  settings: GuardSettings & { constraints?: RuleSet },
  progress: Progress,
): Own[] {
  const { constraints: own, schema } = settings;
  const stated = schema ? statedIn(given, given.content.names.fork(), () => {}) : { rules: [], shapes: [] };
  if (!own && stated.rules.length + stated.shapes.length + given.content.falseFacts.size === 0) return all;
  const listed = [...stated.shapes, ...(own?.shapes ?? [])].flatMap(({ path, allowed, maxCount }) =>
    path && (allowed ?? maxCount === 0) ? [path.relation] : [],
  );
  const dataset = lifted(
    given,
    new Set([...valuesIn(given, own?.rules ?? []), ...listed]),
    all.map(({ change }) => change),
  );
  const names = dataset.content.names.fork();
  const constraints = new Constraints(
    dataset,
    names,
    own && { ...own, rules: own.rules.map(byMajority) },
    { ...settings, values: true },
    progress,
  );
  const closure = constraints.closure(constraints.entail().evidence);
  const shapes = constraints.shapeConstraints().filter(({ component }) => component !== 'minCount');
  const checks = constraints.checks([...shapes, ...constraints.soft.filter(({ rule }) => !isDefinite(rule))]);
  const flip = (fact: FactIds | undefined): void => {
    if (fact) for (const { overlay } of [closure.evaluator.world, checks.world]) overlay.flip(overlay.atom(...fact));
  };
  const penalties = new Map<Proposal, number>();
  for (const proposal of all.toSorted((a, b) => b.change.probability - a.change.probability)) {
    const { change } = proposal;
    const fact = change.action === 'remove' ? undefined : idsOf(names, change);
    if (!fact || closure.evaluator.world.evidence.has(...fact)) continue;
    for (const evaluator of [checks, closure.evaluator]) evaluator.renewBudget();
    const old = change.action === 'replace' ? idsOf(names, { ...change, tail: change.old ?? '' }) : undefined;
    flip(old);
    const atom = closure.evaluator.world.overlay.atom(...fact);
    const penalty = closure.allows(atom) ? (checks.breachesOf(fact, 1)[0]?.constraint.weight ?? 0) : Infinity;
    penalties.set(proposal, penalty);
    if (penalty === 0 && change.probability >= 0.5) closure.add(atom);
    else flip(old);
  }
  return all.flatMap((proposal) => {
    const [{ change }, penalty] = [proposal, penalties.get(proposal) ?? 0];
    if (penalty === Infinity) return [];
    return penalty === 0
      ? [proposal]
      : [{ ...proposal, change: { ...change, probability: sigmoid(logOdds(change.probability) - penalty) } }];
  });
}

/** Where the recorded data breaks some rules, which may name literal values, or a shape's list of allowed values. */
export function violationsOnValues(
  given: Dataset,
  rules: Rule[],
  own: RuleSet | undefined,
  settings: GuardSettings,
): Violation[] {
  const { attributes, names } = given.content;
  const stated = settings.schema ? statedIn(given, names.fork(), () => {}).shapes : [];
  const shapes = [...stated, ...(own?.shapes ?? [])]
    .filter(
      ({ path, allowed }) =>
        allowed && path && attributes.properties.find(path.relation) >= 0 && names.relations.find(path.relation) < 0,
    )
    .map(({ targets, path, allowed }) => ({ targets, path, allowed, classes: [], disjoint: [] }));
  if (rules.length + shapes.length === 0) return [];
  const dataset = lifted(
    given,
    new Set([...valuesIn(given, rules), ...shapes.map(({ path }) => path?.relation ?? '')]),
  );
  const ruleSet: RuleSet = { variables: 'shared', ...own, rules: rules.map(byMajority), shapes };
  const constraints = new Constraints(
    dataset,
    dataset.content.names.fork(),
    ruleSet,
    { ...settings, schema: false, values: true },
    silent,
  );
  return constraints.violations(false);
}
