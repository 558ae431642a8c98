// A rule as a person reads and writes it.
import { parseValueRelation } from '../graph/value-relations.js';
import { isIri } from '../graph/vocabulary.js';
import type { Atom, Rule, Term } from './rule.js';

export const WORD = String.raw`[\p{L}\p{N}_][\p{L}\p{N}\p{M}_-]*`;

const PLAIN = new RegExp(`^${WORD}$`, 'u');

/** Whether a relation's name can be written without quotes. One that starts like a number would be read as a weight. */
function isPlainName(name: string): boolean {
  return PLAIN.test(name) && !/^\d/.test(name) && name !== 'v';
}

/** A rule's logic alone, without its weight and notes. `shorten` may turn IRIs into prefixed names. */
export function formatFormula(
  { body, head, exists, order }: Rule,
  shorten: (name: string) => string = (name) => name,
): string {
  const name = (text: string): string => {
    const short = shorten(text);
    if (short !== text && /^[\w-]*:\w([\w.-]*[\w-])?$/.test(short)) return short;
    if (isIri(text)) return `<${text}>`;
    return /^<[^\s<>=][^\s<>]*>$/.test(text) ? text : JSON.stringify(parseValueRelation(text) ? short : text);
  };
  const term = ({ kind, name: text }: Term): string => (kind === 'variable' ? text : name(text));
  const literal = ({ relation, terms }: Atom, positive = true): string => {
    if (relation === undefined) return terms.map(term).join(positive ? ' = ' : ' != ');
    return `${positive ? '' : '!'}${isPlainName(relation) ? relation : name(relation)}(${terms.map(term).join(',')})`;
  };
  const all = (atoms: Atom[]): string => atoms.map((atom) => literal(atom)).join(' ^ ');
  if (order) return `${all(body)} => ${literal(order.earlier)} <= ${literal(order.later)}`;
  if (exists) return `${all(body)} => EXIST ${exists.join(',')} ${all(head)}`;
  if (head.length === 0) return body.map((atom) => literal(atom, false)).join(' v ');
  const conclusion = head.map((atom) => literal(atom)).join(' v ');
  return body.length === 0 ? conclusion : `${all(body)} => ${conclusion}`;
}
