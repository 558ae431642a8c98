// OWL's property chains and restrictions on classes, as hard rules and shapes.
import type { Dataset } from '../graph/dataset.js';
import { isBlank, NAMESPACES, standardName } from '../graph/standard-names.js';
import { Statements } from '../graph/statements.js';
import { type Atom, constant, type Shape, type ShapePath, type Term, variable } from './rule.js';
import type { SchemaRule } from './schema.js';

export interface Restrictions {
  rules: SchemaRule[];
  shapes: Shape[];
  /** The kind of each axiom that is not obeyed. */
  passedOver: string[];
}

const UNOBEYED =
  /^owl:(allValuesFrom|someValuesFrom|hasSelf|unionOf|intersectionOf|complementOf|oneOf|hasKey|disjointUnionOf|targetValue|distinctMembers|withRestrictions|min(Qualified)?Cardinality|ReflexiveProperty|AllDisjointProperties)$/;
const LIMITS = ['owl:maxCardinality', 'owl:cardinality', 'owl:maxQualifiedCardinality', 'owl:qualifiedCardinality'];
/** A limit on the values of one class is a rule with one atom more than it allows, whose groundings grow as a power. */
const MOST_QUALIFIED = 3;

export function restrictionsIn({ content }: Dataset): Restrictions {
  const { names, classLinks } = content;
  const found: Restrictions = { rules: [], shapes: [], passedOver: [] };
  const terms = Array.from(names.relations, standardName);
  if (!terms.some((term) => term?.startsWith('owl:') && !/^owl:(sameAs|differentFrom)$/.test(term))) return found;
  const said = new Statements(content);
  const { all, listOf } = said;
  const type = terms.includes('rdf:type') ? names.relations.name(terms.indexOf('rdf:type')) : `${NAMESPACES.rdf}type`;
  const short = (name: string): string => names.abbreviate(name);
  const add = (origin: string, body: Atom[], head: Atom[]): number =>
    found.rules.push({ origin, body, head, hard: true });
  const pathOf = (node = '_:'): ShapePath | undefined => {
    const relation = isBlank(node) ? all(node, 'owl:inverseOf')[0] : node;
    return relation && !isBlank(relation) && !classLinks?.relations.has(relation)
      ? { relation, isInverse: isBlank(node) }
      : undefined;
  };
  const atom = ({ relation, isInverse }: ShapePath, from: Term, to: Term): Atom => ({
    relation,
    terms: isInverse ? [to, from] : [from, to],
  });
  const isA = (term: Term, name: string): Atom => ({ relation: type, terms: [term, constant(name)] });
  const x = variable('x');
  const obeyed = new Set<string>();

  /** Takes a description that every member of the class fits. */
  const restrict = (name: string, node: string, isDefinition: boolean): void => {
    const parts = all(node, 'owl:intersectionOf').flatMap(listOf);
    for (const part of parts) if (isBlank(part) && !all(part, 'owl:intersectionOf').length) restrict(name, part, false);
    const path = pathOf(all(node, 'owl:onProperty')[0]);
    if (!path) return;
    const [value] = all(node, 'owl:hasValue');
    if (value !== undefined && names.entities.find(value) >= 0) {
      const has = atom(path, x, constant(value));
      add(`every ${short(name)} has ${short(path.relation)} ${short(value)}`, [isA(x, name)], [has]);
      if (isDefinition)
        add(`what has ${short(path.relation)} ${short(value)} is a ${short(name)}`, [has], [isA(x, name)]);
      obeyed.add(node);
    }
    const most = Number(/\d+/.exec(LIMITS.flatMap((key) => all(node, key))[0] ?? '')?.[0]);
    const [only] = all(node, 'owl:onClass').filter((own) => standardName(own) !== 'owl:Thing');
    if (!(most >= 0) || (only !== undefined && (isBlank(only) || most > MOST_QUALIFIED))) return;
    obeyed.add(node);
    const origin = `a ${short(name)} has at most ${most} ${short(path.relation)}${only ? ` that is a ${short(only)}` : ''}`;
    if (most > MOST_QUALIFIED)
      return void found.shapes.push({
        targets: { classes: [name], nodes: [], paths: [] },
        path,
        maxCount: most,
        classes: [],
        disjoint: [],
      });
    const values = Array.from({ length: most + 1 }, (_, i) => variable(`y${i + 1}`));
    add(
      origin,
      [
        ...(standardName(name) === 'owl:Thing' ? [] : [isA(x, name)]),
        ...values.flatMap((own) => [atom(path, x, own), ...(only ? [isA(own, only)] : [])]),
      ],
      values.flatMap((own, i) =>
        values.slice(i + 1).map((other): Atom => ({ relation: undefined, terms: [own, other] })),
      ),
    );
  };

  for (const node of said.nodes()) {
    for (const own of isBlank(node) ? [] : all(node, 'rdfs:subClassOf').filter(isBlank)) restrict(node, own, false);
    for (const own of all(node, 'owl:equivalentClass'))
      if (isBlank(own) !== isBlank(node)) restrict(isBlank(own) ? node : own, isBlank(own) ? own : node, true);
    for (const steps of all(node, 'owl:propertyChainAxiom').map(listOf)) {
      const [whole, paths] = [pathOf(node), steps.flatMap((step) => pathOf(step) ?? [])];
      const at = (i: number): Term => (i === 0 ? x : variable(i === steps.length ? 'y' : `z${i}`));
      if (!whole || paths.length === 0 || paths.length < steps.length)
        found.passedOver.push('owl:propertyChainAxiom between classes');
      else
        add(
          `${paths.map(({ relation }) => short(relation)).join(' and then ')} is ${short(whole.relation)}`,
          paths.map((path, i) => atom(path, at(i), at(i + 1))),
          [atom(whole, x, at(steps.length))],
        );
    }
  }
  for (const node of said.nodes()) {
    const kinds = [...said.keys(node), ...all(node, 'rdf:type')];
    const isIdle = (kind: string): boolean => !obeyed.has(node) && (kind === 'owl:hasValue' || LIMITS.includes(kind));
    found.passedOver.push(...kinds.filter((kind) => UNOBEYED.test(kind) || isIdle(kind)));
  }
  return found;
}
