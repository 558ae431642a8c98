// Typed first-order programs, as Alchemy and Tuffy write them.
import type { RuleSet, Term } from '../../rules/rule.js';

export type Formula =
  /** With no predicate, the equality of two terms. A comparison has `<` or `<=` for its predicate. */
  | { kind: 'atom'; predicate?: string; terms: Term[] }
  | { kind: 'not'; part: Formula }
  | { kind: 'and' | 'or' | 'implies' | 'iff'; parts: Formula[] }
  | { kind: 'exists' | 'forall'; variables: string[]; part: Formula };

export type AtomFormula = Formula & { kind: 'atom' };

export interface WeightedFormula {
  formula: Formula;
  /** Absent when the formula is hard, or its weight is yet to be learned. */
  weight?: number;
  hard?: boolean;
  pinned?: boolean;
  /** The variables marked `+`: the formula has a weight for each of their values. */
  perConstant: string[];
  line?: number;
  /** @internal Where it was included from another file. */
  file?: string;
}

export interface Declaration {
  name: string;
  types: string[];
  /** The arguments marked `!`, which have exactly one value for any value of the others. */
  exactlyOne: boolean[];
  /** Marked `*`. */
  closed: boolean;
  /** @internal A function, whose first type is that of its value. The evidence gives its values. */
  isFunction?: boolean;
}

export interface Program {
  /** The constants that are declared. Formulas and evidence may add more. */
  types: Map<string, string[]>;
  predicates: Declaration[];
  formulas: WeightedFormula[];
  file?: string;
  /** @internal As `--split-conjunctions` asks. */
  splitsConjunctions?: boolean;
}

export interface NamedAtom {
  predicate: string;
  args: string[];
}

/** One line of evidence. `probability` is 1 for true and 0 for false, and absent for unknown. */
export interface Observation extends NamedAtom {
  probability?: number;
  file?: string;
  line?: number;
}

export function atomsOf(formula: Formula): AtomFormula[] {
  if (formula.kind === 'atom') return [formula];
  return 'parts' in formula ? formula.parts.flatMap(atomsOf) : atomsOf(formula.part);
}

/** Puts terms in place of free variables. */
export function substitute(formula: Formula, terms: ReadonlyMap<string, Term>): Formula {
  if (formula.kind === 'atom') {
    return {
      ...formula,
      terms: formula.terms.map((term) => substituteIn(term, terms)),
    };
  }
  if ('parts' in formula) return { ...formula, parts: formula.parts.map((part) => substitute(part, terms)) };
  const free =
    'variables' in formula ? new Map([...terms].filter(([name]) => !formula.variables.includes(name))) : terms;
  return { ...formula, part: substitute(formula.part, free) };
}

/** Gives each quantified variable a name that nothing else in the formula has. */
export function renameApart(formula: Formula, counter = { next: 0 }): Formula {
  if (formula.kind === 'atom') return formula;
  if ('parts' in formula) return { ...formula, parts: formula.parts.map((part) => renameApart(part, counter)) };
  const part = renameApart(formula.part, counter);
  if (formula.kind === 'not') return { ...formula, part };
  const variables = formula.variables.map((name) => `${name}#${counter.next++}`);
  const terms = new Map(
    formula.variables.map((name, i): [string, Term] => [name, { kind: 'variable', name: variables[i] }]),
  );
  return { ...formula, variables, part: substitute(part, terms) };
}

export function isProgram(rules: RuleSet | Program): rules is Program {
  return 'formulas' in rules;
}

function substituteIn(term: Term, terms: ReadonlyMap<string, Term>): Term {
  if (term.applied)
    return compound(
      term.applied.operator,
      term.applied.terms.map((own) => substituteIn(own, terms)),
    );
  return (term.kind === 'variable' && terms.get(term.name)) || term;
}

export const ARITHMETIC = ['+', '-', '*', '/', '%'];
export const COMPARISONS = ['<', '<='];

export function compound(operator: string, terms: Term[]): Term {
  const term: Term = { kind: 'variable', name: '', applied: { operator, terms } };
  return { ...term, name: termText(term) };
}

/** A term and all that are inside it. */
export function subtermsOf(term: Term): Term[] {
  return [term, ...(term.applied?.terms.flatMap(subtermsOf) ?? [])];
}

export function plainVariables(terms: Term[]): string[] {
  return [
    ...new Set(
      terms
        .flatMap(subtermsOf)
        .filter(({ kind, applied }) => kind === 'variable' && !applied)
        .map(({ name }) => name),
    ),
  ];
}

/** A constant is quoted unless it could not be taken for a variable. */
export function constantText(name: string): string {
  return /^([\p{Lu}\p{N}][\p{L}\p{N}_-]*|-\d+)$/u.test(name) && !/^(EXISTS?|FORALL)$/i.test(name)
    ? name
    : `"${name.replace(/["\\]/g, '\\$&')}"`;
}

export function termText(term: Term, perConstant: string[] = [], isOperand = false): string {
  const { kind, name, applied } = term;
  if (!applied) return kind === 'constant' ? constantText(name) : (perConstant.includes(name) ? '+' : '') + name;
  const isArithmetic = ARITHMETIC.includes(applied.operator);
  const parts = applied.terms.map((own) => termText(own, perConstant, isArithmetic));
  if (!isArithmetic) return `${applied.operator}(${parts.join(', ')})`;
  return isOperand ? `(${parts.join(` ${applied.operator} `)})` : parts.join(` ${applied.operator} `);
}
