// Reads one rule in our own syntax (docs/rules.md), a superset of MLN4KB's.
import { nameOfTerm } from '../../graph/vocabulary.js';
import { type Atom, constant, isCheck, type Rule, type Term, variable, variablesOf } from '../../rules/rule.js';
import { InputError, type Position } from '../../support/errors.js';
import { parseNotes } from './rule-notes.js';
import { type Token, tokenize } from './rule-tokens.js';

interface Literal {
  atom: Atom;
  positive: boolean;
}

const WEIGHT = /^\s*([-+−]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)?)(?=[\s!"<])/i;

/** Returns nothing for a blank line or a comment. */
export function parseRule(text: string, position: Position): Rule | undefined {
  const written = WEIGHT.exec(text);
  const tokens = tokenize(text.slice(written?.[0].length ?? 0), position);
  if (!written && tokens.length === 1) return undefined;
  const rule = new RuleParser(tokens, position).rule();
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, remedy, position);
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

class RuleParser {
  private at = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly position: Position,
  ) {}

  rule(): Rule {
    const first = this.literal();
    const conditions = [first];
    let conclusions: Literal[] = [];
    while (this.accept('^')) conditions.push(this.literal());
    const check: Pick<Rule, 'exists' | 'order'> = {};
    if (this.accept('=>') || this.accept('->')) conclusions = this.conclusions(check);
    else if (conditions.length > 1) this.fail('=>', 'To forbid these atoms together, write !a(x) v !b(x).');
    else conclusions = conditions.splice(0);
    while (!check.exists && !check.order && this.accept('v')) conclusions.push(this.literal());

    const literals = [...conditions.map(({ atom, positive }) => ({ atom, positive: !positive })), ...conclusions];
    const rule: Rule = {
      body: literals.filter(({ positive }) => !positive).map(({ atom }) => atom),
      head: literals.filter(({ positive }) => positive).map(({ atom }) => atom),
    };
    Object.assign(rule, check);
    if (isCheck(rule) && ![...conditions, ...conclusions].every(({ positive }) => positive))
      this.fail('no ! in a rule with EXIST or <=', 'Write each atom without it.');
    if (this.accept('.')) rule.hard = true;
    if (this.next.kind === 'notes') Object.assign(rule, parseNotes(this.tokens[this.at++].text, this.position));
    if (this.next.kind !== 'end') {
      this.fail(
        'the end of the rule',
        'A rule is a(x) ^ b(x) => c(x) v d(x), or a clause such as !a(x) v c(x), one a line.',
      );
    }
    return rule;
  }

  /** The first conclusion. `EXIST a p(x,a) ^ q(a)` and `born(x) <= died(y)` are noted in `check`. */
  private conclusions(check: Pick<Rule, 'exists' | 'order'>): Literal[] {
    if (this.tokens[this.at + 1]?.kind === 'word' && this.accept('EXIST')) {
      check.exists = [this.term('a variable').name];
      while (this.accept(',')) check.exists.push(this.term('a variable').name);
      const all = [this.literal()];
      while (this.accept('^')) all.push(this.literal());
      return all;
    }
    const first = this.literal();
    if (!this.accept('<=')) return [first];
    const [earlier, later] = [first, this.literal()].map(({ atom, positive }) => {
      if (!positive || atom.terms.length > 1)
        this.fail('a property of one entity on each side of <=', 'For example: born(x) <= died(y).');
      return atom;
    });
    check.order = { earlier, later };
    return [];
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private literal(): Literal {
    const positive = !this.accept('!');
    if (this.accept('(')) {
      const inner = this.literal();
      if (!this.accept(')')) this.fail(')', 'Brackets may hold one literal only.');
      return { atom: inner.atom, positive: inner.positive === positive };
    }
    const first = this.term('an atom');
    const equal = this.accept('=');
    if (equal || this.accept('!='))
      return { atom: { terms: [first, this.term('a term')] }, positive: equal === positive };
    if (!this.accept('(')) this.fail(`( after ${first.name}`, 'An atom is relation(x) or relation(x,y).');
    const terms = [this.term('a term')];
    if (this.accept(',')) terms.push(this.term('a term'));
    if (!this.accept(')')) this.fail(')', 'A relation takes one argument or two.');
    return { atom: { relation: first.name, terms }, positive };
  }

  private term(wanted: string): Term {
    const { kind, text } = this.next;
    if (kind !== 'word' && kind !== 'name') this.fail(wanted, 'A variable is a bare word, and a constant is quoted.');
    this.at++;
    return kind === 'word' ? variable(text.replace(/^\?/, '')) : constant(nameOfTerm(text));
  }

  private accept(text: string): boolean {
    const found = this.next.text === text && this.next.kind !== 'name';
    if (found) this.at++;
    return found;
  }

  private fail(wanted: string, remedy: string): never {
    const found = this.next.kind === 'end' ? 'the end of the line' : `"${this.next.text}"`;
    throw new InputError(`expected ${wanted} but found ${found}`, remedy, this.position);
  }
}
