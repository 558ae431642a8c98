// Learned constraints as a file: our own rules, to edit and pass back, or SHACL shapes for a triple store.
import type { Vocabulary } from '../../graph/vocabulary.js';
import { formatFormula } from '../../rules/rule-text.js';
import type { Atom, Rule, Term } from '../../rules/rule.js';
import { counted, whole } from '../../support/wording.js';
import type { OutputFile } from '../output.js';
import { iriOf } from '../rdf/iris.js';
import { formatNotes } from './rule-notes.js';

type Described = Rule & { origin: string };

const SH = 'http://www.w3.org/ns/shacl#';

export function constraintFile(path: string, rules: Described[], names: Vocabulary): OutputFile {
  return { path, content: /\.ttl(\.gz)?$/i.test(path) ? shaclLines(rules) : ruleLines(rules, names) };
}

function remark({ origin, support = 0, bodySize = 0 }: Described): string {
  return `${origin.replace(/[\s\p{Cc}]+/gu, ' ')} (${whole(support)} of ${counted(bodySize, 'case')})`;
}

function* ruleLines(rules: Described[], names: Vocabulary): Iterable<string> {
  yield '# Edit these, and pass them back with --constraints FILE --no-learned-constraints.\n';
  for (const rule of rules)
    yield `\n# ${remark(rule)}\n${rule.weight} ${formatFormula(rule, (name) => names.abbreviate(name))}${formatNotes(rule)}\n`;
}

/** Each is a SPARQL constraint, which can say all five kinds. It is only a warning, since a constraint is soft. */
function* shaclLines(rules: Described[]): Iterable<string> {
  yield `@prefix sh: <${SH}> .\n`;
  for (const [i, rule] of rules.entries()) {
    const [first] = rule.body;
    const focus = first.terms.findIndex(({ kind, name }) => kind === 'variable' && name === 'x');
    yield `\n<urn:lacuna:constraint:${i + 1}> a sh:NodeShape ;\n  sh:target${focus === 0 ? 'Subjects' : 'Objects'}Of <${iriOf(first.relation ?? '')}> ;\n  sh:severity sh:Warning ;\n`;
    yield `  sh:sparql [\n    sh:message ${JSON.stringify(remark(rule))} ;\n    sh:select ${JSON.stringify(breachQuery(rule))}\n  ] .\n`;
  }
}

function breachQuery({ body, head, exists, order }: Rule): string {
  const term = ({ kind, name }: Term): string =>
    kind === 'constant' ? `<${iriOf(name)}>` : name === 'x' ? '$this' : `?${name}`;
  const triple = ({ relation = '', terms }: Atom, object = term(terms[terms.length - 1])): string =>
    `${term(terms[0])} <${iriOf(relation)}> ${object} .`;
  const all = (atoms: Atom[]): string => atoms.map((atom) => triple(atom)).join(' ');
  const unmet = head.map((atom) =>
    atom.relation === undefined
      ? `FILTER (${atom.terms.map(term).join(' != ')})`
      : `FILTER NOT EXISTS { ${triple(atom)} }`,
  );
  const test = order
    ? [triple(order.earlier, '?earlier'), triple(order.later, '?later'), 'FILTER (?earlier > ?later)']
    : exists
      ? [`FILTER NOT EXISTS { ${all(head)} }`]
      : unmet;
  return `SELECT DISTINCT $this WHERE { ${[all(body), ...test].join(' ')} }`;
}
