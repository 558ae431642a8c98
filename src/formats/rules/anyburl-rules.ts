// AnyBURL's rules, which SAFRAN and PyClause read too: predictions, correct ones, confidence and `head <= body`.
import { nameOfTerm } from '../../graph/vocabulary.js';
import { type Atom, constant, type Rule, type RuleSet, type Term, variable, variablesOf } from '../../rules/rule.js';
import { excerpt, InputError, type Position } from '../../support/errors.js';

const LINE = /^\s*(\d+)\s+(\d+)\s+(\d[\d.,]*(?:e[-+]?\d+)?)\s+(\S[^\t]*\)) <=(?: (.*))?$/i;
/** What AnyBURL writes in place of the other end of a self-loop. */
const SELF = 'me_myself_i';

export function isAnyburlLine(line: string): boolean {
  return LINE.test(line.trimEnd());
}

export function parseAnyburl(lines: string[], file?: string): Rule[] {
  return lines.flatMap((text, index) => {
    if (/^\s*(#|$)/.test(text)) return [];
    const position = { file, line: index + 1 };
    const match = LINE.exec(text.trimEnd());
    if (!match) throw malformed(text, position);
    const [, predictions, correct, confidence, head, body] = match;
    const rule: Rule = {
      head: [parseAtom(head, position)],
      body: body ? splitBody(body).map((atom) => parseAtom(atom, position)) : [],
      bodySize: Number(predictions),
      support: Number(correct),
      confidence: Number(confidence.replace(',', '.')),
      line: position.line,
    };
    if (Number.isNaN(rule.confidence)) throw malformed(text, position);
    return [rule];
  });
}

/** A name may hold `), ` too, so a piece is joined to the next until it is a whole atom. */
function splitBody(body: string): string[] {
  const atoms: string[] = [];
  for (const piece of body.trim().split(/(?<=\)), /)) {
    if (atoms.length > 0 && !matchAtom(atoms[atoms.length - 1])) atoms[atoms.length - 1] += `, ${piece}`;
    else atoms.push(piece);
  }
  return atoms;
}

/** Names may hold commas and brackets, but every atom has a one-letter variable at one end to cut at. */
function matchAtom(text: string): RegExpExecArray | null {
  return /^(.+?)\(([A-Z]),(.+)\)$/.exec(text) ?? /^(.+?)\((.+),([A-Z])\)$/.exec(text);
}

function parseAtom(text: string, position: Position): Atom {
  const match = matchAtom(text.trim());
  if (!match) throw malformed(text, position);
  const [, relation, first, second] = match;
  const term = (name: string): Term =>
    /^[A-Z]$/.test(name) ? variable(name.toLowerCase()) : constant(nameOfTerm(name));
  const terms = [first === SELF ? second : first, second === SELF ? first : second].map(term);
  return { relation: nameOfTerm(relation), terms };
}

function malformed(text: string, position: Position): InputError {
  const remedy =
    'AnyBURL writes two counts, a confidence and "r(X,Y) <= s(X,Y)". If the file was cut short, remove this line.';
  return new InputError(`cannot read ${excerpt(text.trim())}`, remedy, position);
}

/** The rules must each conclude one atom. */
export function* anyburlLines({ rules }: RuleSet): Iterable<string> {
  for (const rule of rules) {
    const [{ terms }] = rule.head;
    const ends = [terms[0], terms[terms.length - 1]].map((term) => (term.kind === 'variable' ? term.name : ''));
    const inner = variablesOf(rule.body).filter((name) => !ends.includes(name));
    const letter = (name: string): string => 'XY'[ends.indexOf(name)] ?? String.fromCharCode(65 + inner.indexOf(name));
    const atom = ({ relation, terms: own }: Atom): string => {
      const [first, second] = [own[0], own[own.length - 1]].map((t) =>
        t.kind === 'variable' ? letter(t.name) : t.name,
      );
      const text = `${relation}(${first},${second})`;
      const back = matchAtom(text);
      const looksVariable = own.some((t) => t.kind === 'constant' && /^[A-Z]$/.test(t.name));
      if (back?.[1] !== relation || back?.[2] !== first || looksVariable || /[\t\n]| <=|\), /.test(text)) {
        throw new InputError(`AnyBURL's format cannot hold the atom ${excerpt(text)}`, 'Use --format lacuna.');
      }
      return text;
    };
    const { bodySize = 0, support = 0 } = rule;
    const confidence = rule.confidence ?? (bodySize > 0 ? support / bodySize : 0);
    yield `${bodySize}\t${support}\t${confidence}\t${atom(rule.head[0])} <= ${rule.body.map(atom).join(', ')}\n`;
  }
}
