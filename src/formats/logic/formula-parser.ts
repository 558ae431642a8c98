// The one grammar of formulas. From the loosest to the tightest: quantifiers, `<=>`, `=>`, `v`, `^`, `!`, comparisons, sums, products.
import { ARITHMETIC, COMPARISONS, compound, type Declaration, type Formula } from '../../mln/language/formula.js';
import { constant, type Term, variable } from '../../rules/rule.js';
import { excerpt, InputError } from '../../support/errors.js';
import { LIMITS } from '../limits.js';
import type { Locator, Token } from './tokens.js';

export interface Dialect {
  /** What a bare word or a name stands for. */
  termOf(token: Token): Term;
  /** What the program has declared under this name, if anything. */
  declared?(name: string): Declaration | undefined;
}

/** Alchemy's and LoMRF's names for what has a symbol too. A program's own declaration wins. */
const BUILT_IN = new Map(
  Object.entries({
    plus: '+',
    minus: '-',
    times: '*',
    dividedBy: '/',
    mod: '%',
    lessThan: '<',
    lessThanEq: '<=',
    greaterThan: '>',
    greaterThanEq: '>=',
    equals: '=',
    succ: '++',
    prec: '--',
  }),
);
const RELATIONS = ['=', '!=', '=/=', '<>', '<', '<=', '>', '>='];

export class FormulaParser {
  readonly perConstant = new Set<string>();
  /** The atoms marked `*`, which stand for themselves and for their negations. */
  readonly starred: Formula[] = [];
  private at = 0;
  private size = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly dialect: Dialect,
    private readonly locate: Locator,
  ) {}

  /** A formula, and what may follow it: the dot of a hard one, and notes. */
  statement(): { formula: Formula; hard: boolean; notes?: Token } {
    const formula = this.equivalence();
    const hard = this.accept('.');
    const notes = this.next.kind === 'notes' ? this.tokens[this.at++] : undefined;
    if (this.next.kind !== 'end') this.fail('the end of the formula');
    return { formula, hard, notes };
  }

  private get next(): Token {
    return this.tokens[this.at];
  }

  private equivalence(): Formula {
    const first = this.implication();
    return this.accept('<=>') ? { kind: 'iff', parts: [first, this.equivalence()] } : first;
  }

  private implication(): Formula {
    const first = this.chain('or', ['v'], () => this.chain('and', ['^', ','], () => this.unary()));
    return this.accept('=>') || this.accept('->') ? { kind: 'implies', parts: [first, this.implication()] } : first;
  }

  private chain(kind: 'and' | 'or', operators: string[], next: () => Formula): Formula {
    const parts = [next()];
    while (operators.some((operator) => this.accept(operator))) parts.push(next());
    return parts.length > 1 ? { kind, parts } : parts[0];
  }

  private unary(): Formula {
    this.grow();
    if (this.accept('!')) return { kind: 'not', part: this.unary() };
    if (this.accept('*')) {
      const part = this.unary();
      this.starred.push(part);
      return part;
    }
    const closing = this.opensTerm() ? undefined : this.accept('(') ? ')' : this.accept('[') ? ']' : undefined;
    if (closing) {
      const inner = this.equivalence();
      return this.accept(closing) ? inner : this.fail(closing);
    }
    const { kind, text } = this.next;
    if (kind === 'word' && /^(EXISTS?|FORALL)$/i.test(text) && this.tokens[this.at + 1].kind === 'word') {
      this.at++;
      const variables = [this.variable()];
      while (this.accept(',')) variables.push(this.variable());
      return { kind: /^E/i.test(text) ? 'exists' : 'forall', variables, part: this.equivalence() };
    }
    const first = this.sum(true);
    const relation = RELATIONS.find((own) => this.accept(own));
    if (relation) return comparison(relation, [first, this.sum()]);
    const { operator = '', terms = [] } = first.applied ?? {};
    if (!first.applied || ARITHMETIC.includes(operator))
      this.fail(`( or a comparison after ${excerpt(first.name)}`, 'An atom is P(x) or P(x, y).');
    const symbol = this.builtIn(operator) ?? '';
    return RELATIONS.includes(symbol) && terms.length === 2
      ? comparison(symbol, terms)
      : { kind: 'atom', predicate: operator, terms };
  }

  /** Whether the bracket in hand holds a term, as in `(t + 1) < s`. */
  private opensTerm(): boolean {
    if (this.next.text !== '(') return false;
    let [at, depth] = [this.at, 0];
    do {
      const { kind, text } = this.tokens[at++];
      if (kind === 'end') return false;
      if (kind === 'symbol') depth += Number(text === '(') - Number(text === ')');
    } while (depth > 0);
    return this.tokens[at].kind === 'symbol' && [...RELATIONS, ...ARITHMETIC].includes(this.tokens[at].text);
  }

  private sum(mayBeAtom = false): Term {
    let term = this.product(mayBeAtom);
    for (let operator; (operator = ['+', '-'].find((own) => this.accept(own)));)
      term = compound(operator, [term, this.product()]);
    return term;
  }

  private product(mayBeAtom = false): Term {
    let term = this.operand(mayBeAtom);
    if (this.next.text === '*' && term.applied && this.dialect.declared?.(term.applied.operator)?.isFunction === false)
      throw new InputError(
        'hybrid formulas, with continuous terms, are not supported',
        'Put the values into ranges, as constants.',
        this.locate(this.next.at),
      );
    for (let operator; (operator = ['*', '/', '%'].find((own) => this.accept(own)));)
      term = compound(operator, [term, this.operand()]);
    return term;
  }

  private operand(mayBeAtom = false): Term {
    let term = this.primary(mayBeAtom);
    for (let step; (step = ['++', '--'].find((own) => this.accept(own))); this.grow())
      term = compound(step[0], [term, constant('1')]);
    return term;
  }

  private primary(mayBeAtom: boolean): Term {
    this.grow();
    if (this.accept('+')) {
      const name = this.variable();
      this.perConstant.add(name);
      return variable(name);
    }
    if (this.accept('-')) {
      const inner = this.primary(false);
      return inner.kind === 'constant' ? constant(`-${inner.name}`) : compound('-', [constant('0'), inner]);
    }
    if (this.accept('(')) {
      const inner = this.sum();
      return this.accept(')') ? inner : this.fail(')');
    }
    const token = this.next;
    if (token.kind !== 'word' && token.kind !== 'name')
      this.fail(mayBeAtom ? 'an atom' : 'a term', 'A variable is a bare word, and a constant is quoted.');
    this.at++;
    const term = this.dialect.termOf(token);
    if (!this.accept('(')) return term;
    const operator = token.kind === 'word' ? token.text : term.name;
    const terms = [this.sum()];
    while (this.accept(',')) terms.push(this.sum());
    if (!this.accept(')')) this.fail(', or )');
    const symbol = this.builtIn(operator) ?? '';
    if (ARITHMETIC.includes(symbol) && terms.length === 2) return compound(symbol, terms);
    if (['++', '--'].includes(symbol) && terms.length === 1) return compound(symbol[0], [terms[0], constant('1')]);
    return compound(operator, terms);
  }

  private builtIn(name: string): string | undefined {
    return this.dialect.declared && !this.dialect.declared(name) ? BUILT_IN.get(name) : undefined;
  }

  private variable(): string {
    if (this.next.kind !== 'word') this.fail('a variable');
    const term = this.dialect.termOf(this.next);
    if (term.kind !== 'variable')
      this.fail('a variable', 'A variable starts in lower case, or with ? where the others do.');
    this.at++;
    return term.name;
  }

  private grow(): void {
    if (++this.size > 16 * LIMITS.ruleAtoms)
      throw new InputError('the formula is too long', 'Split it.', this.locate(this.next.at));
  }

  private accept(text: string): boolean {
    const found = this.next.text === text && this.next.kind !== 'name';
    if (found) this.at++;
    return found;
  }

  private fail(wanted: string, remedy = 'The connectives are !, ^, v, => and <=>.'): never {
    const found = this.next.kind === 'end' ? 'the end of the line' : excerpt(this.next.text);
    throw new InputError(`expected ${wanted} but found ${found}`, remedy, this.locate(this.next.at));
  }
}

function comparison(relation: string, terms: Term[]): Formula {
  if (relation.startsWith('>'))
    return { kind: 'atom', predicate: relation.replace('>', '<'), terms: terms.toReversed() };
  if (COMPARISONS.includes(relation)) return { kind: 'atom', predicate: relation, terms };
  return relation === '=' ? { kind: 'atom', terms } : { kind: 'not', part: { kind: 'atom', terms } };
}
