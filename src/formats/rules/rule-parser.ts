// Reads one rule in our own syntax (docs/rules.md), a superset of MLN4KB's.
import { nameOfTerm } from '../../graph/vocabulary.js';
import type { Formula } from '../../mln/language/formula.js';
import { type Atom, constant, type Rule, type Term, variable, variablesOf } from '../../rules/rule.js';
import { InputError, type Position } from '../../support/errors.js';
import { type Dialect, FormulaParser } from '../logic/formula-parser.js';
import { type Locator, tokenize } from '../logic/tokens.js';
import { parseNotes } from './rule-notes.js';

const WEIGHT = /^\s*([-+−]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?)(?=[\s!"<])/i;

/** A bare word is a variable whatever its case. */
const RULES: Dialect = {
  termOf: ({ kind, text }) => (kind === 'word' ? variable(text.replace(/^\?/, '')) : constant(nameOfTerm(text))),
};

/** Returns nothing for a blank line or a comment. */
export function parseRule(text: string, position: Position): Rule | undefined {
  const written = WEIGHT.exec(text);
  const locate: Locator = (offset) => ({ ...position, column: offset + 1 });
  const tokens = tokenize(text, written?.[0].length ?? 0, 'rules', locate);
  if (!written && tokens.length === 1) return undefined;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, remedy, position);
  };
  const { formula, hard, notes } = new FormulaParser(tokens, RULES, locate).statement();
  const rule: Rule = {
    ...ruleOf(formula, refuse),
    ...(hard && { hard }),
    ...(notes && parseNotes(notes.text, locate(notes.at))),
  };
  if (written) {
    if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(written[1]))
      refuse(`the weight ${written[1]} is ambiguous`, 'Write it with a decimal point.');
    rule.weight = Number(written[1].replace(',', '.').replace('−', '-'));
    if (!Number.isFinite(rule.weight))
      refuse('the weight is too large', 'To make the rule hard, drop the weight and end it with a dot.');
    if (rule.hard) refuse('the rule has a weight and also the closing dot of a hard rule', 'Remove one of them.');
  }
  if (rule.pinned && !written) refuse('the rule is pinned but has no weight', 'Write the weight before it.');
  const bound = [...variablesOf(rule.body), ...(rule.exists ?? [])];
  const unbound = variablesOf(rule.order ? [rule.order.earlier, rule.order.later] : rule.head).find(
    (name) => !bound.includes(name),
  );
  if (unbound !== undefined && rule.body.length > 0) {
    refuse(
      `the variable ${unbound} is in no body atom, so it would stand for every entity`,
      `If it is a constant, quote it: "${unbound}". Otherwise add a condition on it.`,
    );
  }
  return { ...rule, line: position.line };
}

/** A rule is a formula of a few shapes: a clause, an implication that is one, or a check with EXIST or an order. */
function ruleOf(formula: Formula, refuse: (problem: string, remedy: string) => never): Rule {
  const partsOf = (own: Formula, kind: 'and' | 'or'): Formula[] =>
    own.kind === kind ? own.parts.flatMap((part) => partsOf(part, kind)) : [own];
  const atomOf = (relation: string | undefined, terms: Term[]): Atom => {
    if (terms.length > 2) refuse(`${relation} has ${terms.length} arguments`, 'A relation takes one argument or two.');
    if (terms.some(({ applied }) => applied))
      refuse(
        'a rule on a graph has no functions or comparisons here',
        'Write a program, which declares its predicates.',
      );
    return relation === undefined ? { terms } : { relation, terms };
  };
  const literalOf = (own: Formula, positive: boolean): { atom: Atom; positive: boolean } => {
    if (own.kind === 'not') return literalOf(own.part, !positive);
    if (own.kind === 'atom' && own.predicate !== '<=') return { atom: atomOf(own.predicate, own.terms), positive };
    return refuse(
      'this is no rule',
      'A rule is a(x) ^ b(x) => c(x) v d(x), or a clause. To forbid two atoms together, write !a(x) v !b(x).',
    );
  };
  const [conditions, conclusion] =
    formula.kind === 'implies' ? [partsOf(formula.parts[0], 'and'), formula.parts[1]] : [[], formula];
  const plain = (parts: Formula[]): Atom[] =>
    parts
      .map((own) => literalOf(own, true))
      .map(({ atom, positive }) =>
        positive ? atom : refuse('a rule with EXIST or <= takes no !', 'Write each atom without it.'),
      );
  if (conditions.length > 0 && conclusion.kind === 'exists')
    return { body: plain(conditions), head: plain(partsOf(conclusion.part, 'and')), exists: conclusion.variables };
  if (conditions.length > 0 && conclusion.kind === 'atom' && conclusion.predicate === '<=') {
    const [earlier, later] = conclusion.terms.map(({ applied }) =>
      applied?.terms.length === 1
        ? atomOf(applied.operator, applied.terms)
        : refuse('<= needs a property of one entity on each side', 'For example: born(x) <= died(y).'),
    );
    return { body: plain(conditions), head: [], order: { earlier, later } };
  }
  const literals = [
    ...conditions.map((own) => literalOf(own, false)),
    ...partsOf(conclusion, 'or').map((own) => literalOf(own, true)),
  ];
  const [body, head] = [false, true].map((sign) =>
    literals.filter(({ positive }) => positive === sign).map(({ atom }) => atom),
  );
  return { body, head };
}
