// Reads the programs of Alchemy, Tuffy, pracmln, ProbCog, LoMRF and Forclift (docs/markov-logic.md).
import type { Declaration, Formula, Program, WeightedFormula } from '../../mln/language/formula.js';
import { constant, variable } from '../../rules/rule.js';
import { InputError, type Position } from '../../support/errors.js';
import { type Dialect, FormulaParser } from '../logic/formula-parser.js';
import { constantOf, NAME, QUOTED, tokenize } from '../logic/tokens.js';
import { leadingWeight } from '../logic/weight.js';
import { type Statement, statementsOf, withoutComments } from './statements.js';

const TYPE = new RegExp(String.raw`^(${NAME})\s*=\s*\{(.*)\}$`, 'su');
const ARGUMENT = String.raw`\s*${NAME}(?:\s+${NAME})?\s*(?:!\s*)?`;
const BARE = new RegExp(String.raw`^(?:\*\s*)?(?!\d)(?:${NAME}|${QUOTED})\s*\(${ARGUMENT}(?:,${ARGUMENT})*\)$`, 'u');
const FUNCTION = new RegExp(
  String.raw`^(?!\d|(?:EXISTS?|FORALL)\s)(${NAME})\s+(${NAME})\s*\((${ARGUMENT}(?:,${ARGUMENT})*)\)$`,
  'iu',
);
export const INCLUDE = /^\s*#include\s+["<](.+)[">]\s*$/;
const MOST_CONSTANTS = 1e7;
/** Each `*` doubles a formula. */
const MOST_STARS = 10;

/** What other systems have beyond Markov logic, by what shows it. */
const UNSUPPORTED: [RegExp, string][] = [
  [/^\s*#fuzzy/, "pracmln's fuzzy logic"],
  [/^\s*#unique/, "pracmln's template #unique"],
  [/^\s*#/, 'this directive'],
  [/^\s*(-?[\d.]+)?:-?[\d.]+\s/, 'a decision utility'],
  [/:-/, "a definite clause (:-), as in LoMRF's completion or a Datalog rule of Tuffy,"],
  [/^\s*\w+\([\w, ]*\)\s+-?[\d.]+\s+-?[\d.]+\s*$/, "a predicate weight, as in Forclift's model counting,"],
  [/^\s*(P|R|SE)\(\W*\w+\(.*\)\s*=\s*[\d.]+\s*$/, 'a probability constraint'],
  [/\bdomSize\(/, "a weight from ProbCog's domSize"],
  [/^\s*\w+\s*:/, "Tuffy's embedded weight"],
  [/\[[^[\]]*\b(AND|OR|NOT|LIKE)\s/, "Tuffy's SQL condition in [ ]"],
];

/** A file's lines, and the files that it includes, by the names that it gives them. */
export interface ProgramFile {
  lines: string[];
  file?: string;
  included?: Map<string, ProgramFile>;
}

/** A program has a declaration: a type, or a bare predicate. */
export function hasDeclarations(lines: string[]): boolean {
  return withoutComments(lines.slice(0, 2000)).some(
    (line) => /^[\w-]+\s*=\s*\{/.test(line) || (line.length < 1000 && (BARE.test(line) || INCLUDE.test(line))),
  );
}

/** Adds a file's statements to `program`. */
export function parseProgram(
  { lines, file, included }: ProgramFile,
  program: Program = { types: new Map(), predicates: [], formulas: [] },
  isIncluded = false,
): Program {
  const statements = statementsOf(lines, file);
  const declarations = new Map(program.predicates.map((own) => [own.name, own]));
  const declare = (own: Declaration): void => void (program.predicates.push(own) && declarations.set(own.name, own));
  const hasMarks = statements.some(({ text }) => /[(,\s+]\?\p{L}/u.test(text.replace(new RegExp(QUOTED, 'g'), '')));
  const dialect = programDialect(hasMarks, (name) => declarations.get(name));
  let isFixed = false;
  for (const statement of statements) {
    const text = statement.text.trim();
    const position = { file, line: statement.locate(0).line };
    const [type, call, other] = [TYPE.exec(text), FUNCTION.exec(text), included?.get(INCLUDE.exec(text)?.[1] ?? '')];
    const declaration = BARE.test(text) ? declarationOf(text) : undefined;
    if (other) for (const own of parseProgram(other, program, true).predicates) declarations.set(own.name, own);
    else if (text === '#fixweight') isFixed = true;
    else if (type)
      program.types.set(type[1], [...(program.types.get(type[1]) ?? []), ...constantsOf(type[2], position)]);
    else if (call) {
      if (declarations.get(call[2])?.isFunction === false)
        throw new InputError(
          `${call[2]} is declared as a predicate already`,
          'Give the function another name.',
          position,
        );
      if (!declarations.has(call[2]))
        declare({ ...declarationOf(`${call[2]}(${call[1]},${call[3]})`), isFunction: true });
    } else if (declaration && !declarations.has(declaration.name)) declare({ ...declaration, isFunction: false });
    else if (!declaration || !repeats(declaration, declarations.get(declaration.name), isIncluded)) {
      for (const own of weightedFormulas(statement, dialect, isFixed))
        program.formulas.push({ ...own, line: position.line, ...(isIncluded && { file }) });
      isFixed = false;
    }
  }
  return { ...program, file };
}

/** A later bare mention is a unit formula, unless it can only be the declaration again. */
function repeats(own: Declaration, earlier: Declaration | undefined, isIncluded: boolean): boolean {
  return own.types.join() === earlier?.types.join() && (isIncluded || own.exactlyOne.includes(true));
}

/** Where variables are marked with `?`, every other name is a constant. A marked one is renamed so that it can be written without. */
export function programDialect(hasMarks: boolean, declared?: Dialect['declared']): Dialect {
  return {
    declared,
    termOf: ({ kind, text }) =>
      kind === 'word' && (hasMarks ? /^\?/ : /^\p{Ll}/u).test(text)
        ? variable(text.replace(/^\?(?=\p{Ll})/u, '').replace(/^\?/, 'v_'))
        : constant(text),
  };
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
  const [, star, name, list] = /^(\*?)\s*(".*"|[^\s(]+)\s*\((.*)\)$/.exec(text) ?? [];
  const parts = list.split(',').map((part) => part.trim());
  return {
    name: constantOf(name),
    types: parts.map((part) => part.split(/[\s!]/)[0]),
    exactlyOne: parts.map((part) => part.endsWith('!')),
    closed: star === '*',
  };
}

function weightedFormulas({ text, locate }: Statement, dialect: Dialect, isFixed: boolean): WeightedFormula[] {
  const refuse = (problem: string, remedy: string, offset = text.search(/\S/)): never => {
    throw new InputError(problem, remedy, locate(offset));
  };
  const plain = text.replace(new RegExp(QUOTED, 'g'), (own) => '_'.repeat(own.length));
  const construct = UNSUPPORTED.find(
    ([pattern, name]) =>
      pattern.test(plain) && !(name.includes('probability') && dialect.declared?.(plain.trim().split('(')[0])),
  );
  if (construct) refuse(`${construct[1]} is not supported`, 'State what it means as evidence or as a plain formula.');
  const [mark = ''] = /^\s*@/.exec(text) ?? [];
  const found = leadingWeight(text, mark.length, (name) => dialect.declared?.(name) !== undefined);
  const [weight, end = mark.length] = found && !/^\s*(=(?!>)|!=|<|>)/.test(text.slice(found[1])) ? found : [];
  const parser = new FormulaParser(tokenize(text, end, 'program', locate), dialect, locate);
  const { formula, hard, notes } = parser.statement();
  const pinned = notes !== undefined || mark !== '' || (isFixed && !hard);
  if (weight !== undefined && hard)
    refuse('the formula has a weight and also the closing dot of a hard one', 'Remove one of them.');
  if (pinned && weight === undefined) refuse('the formula is pinned but has no weight', 'Write the weight before it.');
  if (!Number.isFinite(weight ?? 0))
    refuse('the weight is too large, or no number', 'To make the formula hard, drop the weight and end it with a dot.');
  if (parser.starred.length > MOST_STARS)
    refuse(`the formula has more than ${MOST_STARS} atoms marked *`, 'Mark fewer.');
  return Array.from({ length: 2 ** parser.starred.length }, (_, signs) => ({
    formula: negating(
      formula,
      parser.starred.filter((_, i) => (signs >> i) & 1),
    ),
    weight,
    hard,
    pinned,
    perConstant: [...parser.perConstant],
  }));
}

function negating(formula: Formula, parts: Formula[]): Formula {
  const inner = (part: Formula): Formula => negating(part, parts);
  const own =
    formula.kind === 'atom'
      ? formula
      : 'parts' in formula
        ? { ...formula, parts: formula.parts.map(inner) }
        : { ...formula, part: inner(formula.part) };
  return parts.includes(formula) ? { kind: 'not', part: own } : own;
}
