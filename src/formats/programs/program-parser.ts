// Reads Alchemy's and Tuffy's programs (docs/markov-logic.md).
import type { Declaration, Formula, Program, WeightedFormula } from '../../mln/language/formula.js';
import { constant, type Term, variable } from '../../rules/rule.js';
import { excerpt, InputError, type Position } from '../../support/errors.js';
import { LIMITS } from '../limits.js';

const NAME = String.raw`[\p{L}\p{N}_][\p{L}\p{N}\p{M}_'-]*`;
export const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const TOKEN = new RegExp(String.raw`\s*(<=>|=>|!=|${QUOTED}|-?\d+\.\d+|-?${NAME}|\S)`, 'uy');
const TYPE = new RegExp(String.raw`^(${NAME})\s*=\s*\{(.*)\}$`, 'su');
const ARGUMENT = String.raw`\s*${NAME}(?:\s+${NAME})?\s*!?\s*`;
const BARE = new RegExp(String.raw`^(?:\*\s*)?(?!\d)${NAME}\s*\(${ARGUMENT}(?:,${ARGUMENT})*\)$`, 'u');
const WEIGHT = /^([-+−]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:\s+|(?=[!(]))/i;
const MOST_CONSTANTS = 1e7;

/** What other systems have and we do not, by the token or the start of a line that shows it. */
const UNSUPPORTED: [RegExp, string][] = [
  [/^#include\b/, '#include'],
  [/^@/, "Tuffy's @ annotation"],
  [/:-/, "Tuffy's scoping or Datalog rule (:-)"],
  [/\[(?!pinned)/, "Tuffy's SQL condition in [ ]"],
  [new RegExp(`^${NAME}\\s*:`, 'u'), "Tuffy's embedded weight"],
  [/(?<![<=])[<>](?!=?>)|<=(?!>)/, 'a numeric comparison'],
  [new RegExp(`^${NAME}\\s+${NAME}\\s*\\([^()]*\\)$`, 'u'), 'a function declaration'],
];

/** Lines with their comments blanked. A string may hold `//`. */
export function withoutComments(lines: string[]): string[] {
  const pattern = new RegExp(String.raw`${QUOTED}|//.*|/\*.*?(\*/|$)`, 'gs');
  // A comment that is never closed stays, so that it is an error and does not swallow the rest of the file.
  const lastClosing = lines.findLastIndex((line) => line.includes('*/'));
  let isInComment = false;
  return lines.map((line, i) => {
    const text = isInComment ? `/*${line}` : line;
    isInComment = false;
    const blank = (match: string, closing?: string): string => {
      if (match.startsWith('"') || (closing === '' && i >= lastClosing)) return match;
      isInComment = closing === '';
      return '';
    };
    return (text.includes('/') ? text.replace(pattern, blank) : text).trim();
  });
}

/** A program has a declaration: a type, or a bare predicate. */
export function hasDeclarations(lines: string[]): boolean {
  return withoutComments(lines.slice(0, 2000)).some(
    (line) => line.length < 1000 && (/^[\w-]+\s*=\s*\{/.test(line) || BARE.test(line)),
  );
}

function constantOf(text: string): string {
  return text.startsWith('"') ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text;
}

/** Adds a file's statements to `program`. */
export function parseProgram(
  lines: string[],
  file?: string,
  program: Program = { types: new Map(), predicates: [], formulas: [] },
): Program {
  const clean = withoutComments(lines);
  for (let i = 0; i < clean.length; i++) {
    const position = { file, line: i + 1 };
    let text = clean[i];
    while (i + 1 < clean.length && (/(\^|=>|\sv|[,(])$/.test(text) || (text.includes('{') && !text.includes('}'))))
      text += ` ${clean[++i]}`;
    if (text === '' || /^#(\s|$)/.test(text)) continue;
    const type = TYPE.exec(text);
    if (type) program.types.set(type[1], [...(program.types.get(type[1]) ?? []), ...constantsOf(type[2], position)]);
    else {
      if (text.length > LIMITS.ruleCharacters)
        throw new InputError(`the formula is longer than ${LIMITS.ruleCharacters} characters`, 'Split it.', position);
      const declaration = BARE.test(text) ? declarationOf(text) : undefined;
      if (declaration && !program.predicates.some(({ name }) => name === declaration.name))
        program.predicates.push(declaration);
      else program.formulas.push(weightedFormula(text, position));
    }
  }
  return { ...program, file };
}

function constantsOf(list: string, position: Position): string[] {
  const items = (list.match(new RegExp(`${QUOTED}|[^\\s,]+`, 'g')) ?? []).map(constantOf);
  return items.flatMap((item, i) => {
    if (item !== '...') return [item];
    const [from, to] = [Number(items[i - 1]), Number(items[i + 1])];
    if (Number.isInteger(from) && Number.isInteger(to) && from <= to && to - from <= MOST_CONSTANTS)
      return Array.from({ length: to - from - 1 }, (_, n) => String(from + 1 + n));
    throw new InputError(
      'cannot read the range',
      `Write two rising whole numbers at most ${MOST_CONSTANTS} apart, as in {1, ..., 20}.`,
      position,
    );
  });
}

/** Tuffy may name an argument after its type. */
function declarationOf(text: string): Declaration {
  const [, star, name, list] = /^(\*?)\s*([^\s(]+)\s*\((.*)\)$/.exec(text) ?? [];
  const parts = list.split(',').map((part) => part.trim());
  return {
    name,
    types: parts.map((part) => part.split(/[\s!]/)[0]),
    exactlyOne: parts.map((part) => part.endsWith('!')),
    closed: star === '*',
  };
}

function weightedFormula(written: string, position: Position): WeightedFormula {
  const weight = WEIGHT.exec(written);
  const [, text, dot, pin] = /^(.*?)\s*(\.)?\s*(\[pinned\])?$/s.exec(written.slice(weight?.[0].length ?? 0)) ?? [];
  const construct = UNSUPPORTED.find(
    ([pattern]) =>
      pattern.test(text.replace(new RegExp(QUOTED, 'g'), '""')) && !/^(EXISTS?|FORALL)\s[^()]*\([^()]*\)$/i.test(text),
  );
  if (construct)
    throw new InputError(
      `${construct[1]} is not supported`,
      'State what it means as evidence or as a plain formula.',
      position,
    );
  if (weight && dot)
    throw new InputError(
      'the formula has a weight and also the closing dot of a hard one',
      'Remove one of them.',
      position,
    );
  if (pin && !weight)
    throw new InputError('the formula is pinned but has no weight', 'Write the weight before it.', position);
  const value = weight ? Number(weight[1].replace('−', '-')) : undefined;
  if (value !== undefined && !Number.isFinite(value))
    throw new InputError('the weight is too large', 'Drop it, and end the formula with a dot.', position);
  const parser = new FormulaParser(text, position);
  return {
    formula: parser.whole(),
    weight: value,
    hard: !!dot,
    pinned: !!pin,
    perConstant: [...parser.perConstant],
    line: position.line,
  };
}

/** From the loosest to the tightest: quantifiers, `<=>`, `=>`, `v`, `^`, `!`. */
export class FormulaParser {
  readonly perConstant = new Set<string>();
  private readonly tokens: string[] = [];
  private at = 0;
  private depth = 0;

  constructor(
    text: string,
    private readonly position: Position,
  ) {
    TOKEN.lastIndex = 0;
    for (let match; (match = TOKEN.exec(text));) this.tokens.push(match[1]);
  }

  whole(): Formula {
    const formula = this.equivalence();
    return this.at < this.tokens.length ? this.fail('the end of the formula') : formula;
  }

  private equivalence(): Formula {
    const first = this.implication();
    return this.accept('<=>') ? { kind: 'iff', parts: [first, this.equivalence()] } : first;
  }

  private implication(): Formula {
    const first = this.chain('or', ['v'], () => this.chain('and', ['^', ','], () => this.unary()));
    return this.accept('=>') ? { kind: 'implies', parts: [first, this.implication()] } : first;
  }

  private chain(kind: 'and' | 'or', operators: string[], next: () => Formula): Formula {
    const parts = [next()];
    while (operators.some((operator) => this.accept(operator))) parts.push(next());
    return parts.length > 1 ? { kind, parts } : parts[0];
  }

  private unary(): Formula {
    if (++this.depth > 4 * LIMITS.ruleAtoms)
      throw new InputError('the formula is too long', 'Split it.', this.position);
    if (this.accept('!')) return { kind: 'not', part: this.unary() };
    if (this.accept('(')) {
      const inner = this.equivalence();
      return this.accept(')') ? inner : this.fail(')');
    }
    const word = this.tokens[this.at] ?? '';
    if (/^(EXISTS?|FORALL)$/i.test(word) && this.tokens[this.at + 1] !== '(') {
      this.at++;
      const variables = [this.term().name];
      while (this.accept(',')) variables.push(this.term().name);
      return { kind: /^E/i.test(word) ? 'exists' : 'forall', variables, part: this.equivalence() };
    }
    const first = this.term();
    if (this.accept('=')) return { kind: 'atom', terms: [first, this.term()] };
    if (this.accept('!=')) return { kind: 'not', part: { kind: 'atom', terms: [first, this.term()] } };
    if (!this.accept('(')) this.fail(`( after ${first.name}`);
    const terms = [this.term()];
    while (this.accept(',')) terms.push(this.term());
    const isFunction =
      this.tokens[this.at] === '(' || (this.accept(')') ? /^!?=$/.test(this.tokens[this.at] ?? '') : this.fail(')'));
    if (isFunction)
      throw new InputError(
        'a function is not supported',
        'Use a predicate whose last argument is marked with !.',
        this.position,
      );
    return { kind: 'atom', predicate: first.name, terms };
  }

  private term(): Term {
    const isPerConstant = this.accept('+');
    const token = this.tokens[this.at] ?? '';
    if (!/^(".*"|-?[\p{L}\p{N}_].*)$/u.test(token)) this.fail('a name');
    this.at++;
    if (!/^\p{Ll}/u.test(token)) return constant(constantOf(token));
    if (isPerConstant) this.perConstant.add(token);
    return variable(token);
  }

  private accept(token: string): boolean {
    const found = this.tokens[this.at] === token;
    if (found) this.at++;
    return found;
  }

  private fail(wanted: string): never {
    const found = this.at < this.tokens.length ? excerpt(this.tokens[this.at]) : 'the end of the line';
    throw new InputError(
      `expected ${wanted} but found ${found}`,
      'The connectives are !, ^, v, => and <=>.',
      this.position,
    );
  }
}
