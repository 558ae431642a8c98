// Writes rules in our own syntax.
import { isIri } from '../graph/vocabulary.js';
import type { Atom, Rule, RuleSet, Term } from '../logic/rule.js';
import { formatNotes } from './rule-notes.js';
import { isPlainName } from './rule-tokens.js';

/** The line that gives a file AnyBURL's meaning of a variable. */
const DISTINCT_VARIABLES = '@variables distinct';

/** A rule's logic alone, without its weight and notes. `shorten` may turn IRIs into prefixed names. */
export function formatFormula({ body, head }: Rule, shorten: (name: string) => string = (name) => name): string {
  const name = (text: string): string => {
    const short = shorten(text);
    if (short !== text && /^[\w-]*:\w([\w.-]*[\w-])?$/.test(short)) return short;
    if (isIri(text)) return `<${text}>`;
    return /^<[^\s<>=][^\s<>]*>$/.test(text) ? text : JSON.stringify(text);
  };
  const term = ({ kind, name: text }: Term): string => (kind === 'variable' ? text : name(text));
  const literal = ({ relation, terms }: Atom, positive = true): string => {
    if (relation === undefined) return terms.map(term).join(positive ? ' = ' : ' != ');
    return `${positive ? '' : '!'}${isPlainName(relation) ? relation : name(relation)}(${terms.map(term).join(',')})`;
  };
  if (head.length === 0) return body.map((atom) => literal(atom, false)).join(' v ');
  const conclusion = head.map((atom) => literal(atom)).join(' v ');
  return body.length === 0 ? conclusion : `${body.map((atom) => literal(atom)).join(' ^ ')} => ${conclusion}`;
}

export function formatRule(rule: Rule): string {
  const weight = rule.weight === undefined || rule.hard ? '' : `${rule.weight} `;
  return `${weight}${formatFormula(rule)}${rule.hard ? '.' : ''}${formatNotes(rule)}`;
}

export function* lacunaLines({ rules, variables }: RuleSet): Iterable<string> {
  if (variables === 'distinct') yield `${DISTINCT_VARIABLES}\n`;
  for (const rule of rules) yield `${formatRule(rule)}\n`;
}
