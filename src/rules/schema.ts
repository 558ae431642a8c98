// The RDFS and OWL statements in a graph, as hard rules.
import { backward, forward } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { isBlank, NAMESPACES, standardName } from '../graph/standard-names.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { type Atom, constant, type Rule, type Term, variable } from './rule.js';

export interface SchemaRule extends Rule {
  /** What the schema says, in words. */
  origin: string;
  transitive?: boolean;
  /** For `owl:AllDisjointClasses`: the body's two classes break the rule only if they are two of these. */
  disjointClasses?: Set<number>;
}

export function schemaRules(graph: Graph, names: Vocabulary): SchemaRule[] {
  const standard = new Map([...names.relations].map((name, id) => [standardName(name), id]));
  const entity = (id: number): string => names.entities.name(id);
  const pairs = (term: string): [number, number][] => {
    const found: [number, number][] = [];
    const relation = standard.get(term);
    if (relation !== undefined) graph.forEachEdge(forward(relation), (head, tail) => found.push([head, tail]));
    return found;
  };
  const named = (term: string): [string, string][] =>
    pairs(term)
      .map(([a, b]): [string, string] => [entity(a), entity(b)])
      .filter((pair) => !pair.some((name) => isBlank(name) || standardName(name)));
  const typeId = standard.get('rdf:type');
  const relationName = (term: string): string | undefined => {
    const id = standard.get(term);
    return id === undefined ? undefined : names.relations.name(id);
  };
  const type = relationName('rdf:type') ?? `${NAMESPACES.rdf}type`;
  const [x, y, z] = ['x', 'y', 'z'].map(variable);
  const atom = (relation: string | undefined, ...terms: Term[]): Atom => ({ relation, terms });
  const short = (name: string): string => names.abbreviate(name);
  const rules: SchemaRule[] = [];
  const add = (origin: string, body: Atom[], head: Atom[] = [], marks: Partial<SchemaRule> = {}): void =>
    void rules.push({ origin, body, head, hard: true, ...marks });

  const kinds = new Map<string, (p: string) => void>([
    [
      'owl:FunctionalProperty',
      (p) => add(`${short(p)} is functional`, [atom(p, x, y), atom(p, x, z)], [atom(undefined, y, z)]),
    ],
    [
      'owl:InverseFunctionalProperty',
      (p) => add(`${short(p)} is inverse-functional`, [atom(p, y, x), atom(p, z, x)], [atom(undefined, y, z)]),
    ],
    ['owl:SymmetricProperty', (p) => add(`${short(p)} is symmetric`, [atom(p, y, x)], [atom(p, x, y)])],
    ['owl:AsymmetricProperty', (p) => add(`${short(p)} is asymmetric`, [atom(p, x, y), atom(p, y, x)])],
    ['owl:IrreflexiveProperty', (p) => add(`${short(p)} is irreflexive`, [atom(p, x, x)])],
    [
      'owl:TransitiveProperty',
      (p) => add(`${short(p)} is transitive`, [atom(p, x, z), atom(p, z, y)], [atom(p, x, y)], { transitive: true }),
    ],
  ]);
  for (const group of typeId === undefined ? [] : graph.groupsOf(backward(typeId))) {
    const kind = standardName(entity(graph.sourceOf(group))) ?? '';
    for (const member of kind ? graph.targets.subarray(graph.firstEdge(group), graph.firstEdge(group + 1)) : []) {
      if (!isBlank(entity(member))) kinds.get(kind)?.(entity(member));
      if (kind !== 'owl:AllDisjointClasses') continue;
      const disjointClasses = new Set(listAt(graph, standard, member));
      add('the classes are disjoint', [atom(type, x, y), atom(type, x, z)], [], { disjointClasses });
    }
  }
  for (const [p, q] of named('owl:inverseOf')) {
    for (const [a, b] of [
      [p, q],
      [q, p],
    ])
      add(`${short(p)} is the inverse of ${short(q)}`, [atom(a, y, x)], [atom(b, x, y)]);
  }
  for (const [p, q] of named('owl:equivalentProperty')) {
    for (const [a, b] of [
      [p, q],
      [q, p],
    ])
      add(`${short(p)} is the same as ${short(q)}`, [atom(a, x, y)], [atom(b, x, y)]);
  }
  for (const [p, q] of named('rdfs:subPropertyOf'))
    add(`${short(p)} is a sub-property of ${short(q)}`, [atom(p, x, y)], [atom(q, x, y)]);
  for (const [p, q] of named('owl:propertyDisjointWith'))
    add(`${short(p)} and ${short(q)} are disjoint`, [atom(p, x, y), atom(q, x, y)]);
  for (const [p, c] of named('rdfs:domain'))
    add(`the domain of ${short(p)} is ${short(c)}`, [atom(p, x, y)], [atom(type, x, constant(c))]);
  for (const [p, c] of named('rdfs:range'))
    add(`the range of ${short(p)} is ${short(c)}`, [atom(p, y, x)], [atom(type, x, constant(c))]);

  // One rule serves every class, however many there are.
  const [subClass, sameClass, disjoint] = ['rdfs:subClassOf', 'owl:equivalentClass', 'owl:disjointWith'].map(
    relationName,
  );
  if (subClass)
    add(
      'a member of a subclass is a member of its superclass',
      [atom(type, x, z), atom(subClass, z, y)],
      [atom(type, x, y)],
    );
  for (const link of sameClass ? [atom(sameClass, z, y), atom(sameClass, y, z)] : []) {
    add('equivalent classes have the same members', [atom(type, x, z), link], [atom(type, x, y)]);
  }
  if (disjoint) add('disjoint classes share no member', [atom(type, x, y), atom(disjoint, y, z), atom(type, x, z)]);
  return rules;
}

/** The items of a node's `owl:members`. */
function listAt(graph: Graph, standard: Map<string | undefined, number>, node: number): number[] {
  const follow = (from: number, term: string): number | undefined => {
    const relation = standard.get(term);
    return relation === undefined ? undefined : graph.neighbours(from, forward(relation)).at(0);
  };
  const cells = new Set<number>();
  for (let cell = follow(node, 'owl:members'); cell !== undefined && !cells.has(cell); cell = follow(cell, 'rdf:rest'))
    cells.add(cell);
  return [...cells].flatMap((cell) => follow(cell, 'rdf:first') ?? []);
}
