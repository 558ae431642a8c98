// Learned constraints as a file: our own rules, to edit and pass back, or SHACL shapes for a triple store.
import { type Attributes, ValueKind } from '../../graph/attributes.js';
import type { DatasetContent } from '../../graph/dataset.js';
import { SHACL, standardName } from '../../graph/standard-names.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { halfOf } from '../../rules/dependency.js';
import { formatFormula } from '../../rules/rule-text.js';
import type { Atom, Rule } from '../../rules/rule.js';
import { counted, whole } from '../../support/wording.js';
import type { OutputFile } from '../output.js';
import { iriOf } from '../rdf/iris.js';
import { formatNotes } from './rule-notes.js';

type Described = Rule & { origin: string };

export function constraintFile(path: string, rules: Described[], { names, attributes }: DatasetContent): OutputFile {
  return { path, content: /\.ttl(\.gz)?$/i.test(path) ? shaclLines(rules, attributes) : ruleLines(rules, names) };
}

function remark({ origin, support = 0, bodySize = 0 }: Described): string {
  return `${origin.replace(/[\s\p{Cc}]+/gu, ' ')} (${whole(support)} of ${counted(bodySize, 'case')})`;
}

function* ruleLines(rules: Described[], names: Vocabulary): Iterable<string> {
  yield '# Edit these, and pass them back with --constraints FILE --no-learned-constraints.\n';
  for (const rule of rules)
    yield `\n# ${remark(rule)}\n${rule.weight} ${formatFormula(rule, (name) => names.abbreviate(name))}${formatNotes(rule)}\n`;
}

/** In SHACL Core, so that any validator takes them. Each is only a warning, since a learned constraint is soft. */
function* shaclLines(rules: Described[], attributes: Attributes): Iterable<string> {
  yield `@prefix sh: <${SHACL}> .\n`;
  for (const [i, rule] of rules.entries()) {
    if (rule.order && !areComparable(attributes, [rule.order.earlier.relation, rule.order.later.relation])) {
      yield `\n# Left out, since SHACL compares numbers and dates only where they have such a datatype: ${remark(rule)}\n`;
      continue;
    }
    if (halfOf(rule)) {
      yield `\n# Left out, since SHACL Core cannot compare two entities: ${remark(rule)}\n`;
      continue;
    }
    const notes = `sh:severity sh:Warning ; sh:message ${JSON.stringify(remark(rule))}`;
    const focus = rule.order?.later.terms[0].name ?? 'x';
    const [first] = rule.body;
    const target = `sh:target${first.terms[0].name === focus && first.terms[0].kind === 'variable' ? 'Subjects' : 'Objects'}Of ${iri(first.relation)}`;
    const body = shapeOf(rule, focus);
    yield `\n<urn:lacuna:constraint:${i + 1}> a sh:NodeShape ;\n  ${target} ;\n  ${body.startsWith('sh:path') ? `sh:property [ ${body} ;\n    ${notes} ]` : `${body} ;\n  ${notes}`} .\n`;
  }
}

function areComparable({ rows, properties }: Attributes, names: (string | undefined)[]): boolean {
  const [ids, kinds] = [names.map((name) => properties.find(name ?? '')), new Set<ValueKind>()];
  rows.forEach((_subject, property, kind) => ids.includes(property) && kinds.add(kind));
  return kinds.size === 1 && !kinds.has(ValueKind.Text);
}

function iri(name = ''): string {
  return `<${iriOf(name)}>`;
}

/** The kinds that are learned: an order, a witness, an exclusion, two routes, a limit, and the classes at one end. */
function shapeOf({ body, head, exists, order }: Rule, focus: string): string {
  const isForward = ({ terms }: Atom): boolean => terms[0].kind === 'variable' && terms[0].name === focus;
  const path = (atom: Atom): string =>
    isForward(atom) ? iri(atom.relation) : `[ sh:inversePath ${iri(atom.relation)} ]`;
  const far = (atom: Atom): string => iri(atom.terms[isForward(atom) ? 1 : 0].name);
  const none = (atom: Atom): string => `[ sh:path ${path(atom)} ; sh:maxCount 0 ]`;
  const isA = ({ relation = '', terms }: Atom): string =>
    standardName(relation) === 'rdf:type'
      ? `[ sh:class ${iri(terms[1].name)} ]`
      : `[ sh:path ${iri(relation)} ; sh:hasValue ${iri(terms[1].name)} ]`;
  if (order)
    return `sh:path ( ${path(body[0])} ${iri(order.earlier.relation)} ) ; sh:lessThanOrEquals ${iri(order.later.relation)}`;
  if (exists) {
    const witnessed = `[ sh:path ${path(head[0])} ; sh:qualifiedValueShape ${isA(head[1])} ; sh:qualifiedMinCount 1 ]`;
    return `sh:or ( [ sh:not [ sh:path ${path(body[0])} ; sh:hasValue ${far(body[0])} ] ] ${none(body[1])} ${witnessed} )`;
  }
  if (head.length === 0) return `sh:path ${path(body[1])} ; sh:disjoint ${iri(body[0].relation)}`;
  if (
    head[0].relation === undefined &&
    body.some(({ relation, terms }) => relation !== body[0].relation || terms[0].name === 'y')
  ) {
    const route = body.length > 2 ? `( ${iri(body[1].relation)} ${iri(body[2].relation)} )` : iri(body[1].relation);
    return `sh:or ( [ sh:path ${route} ; sh:maxCount 0 ] [ sh:path ${route} ; sh:equals ${iri(body[0].relation)} ] )`;
  }
  if (head[0].relation === undefined) return `sh:path ${path(body[0])} ; sh:maxCount ${body.length - 1}`;
  return `sh:or ( ${head.map(isA).join(' ')} ${none(body[1])} )`;
}
