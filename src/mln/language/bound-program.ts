// Binds a program to its evidence, and decides which predicates are open.
import { Vocabulary } from '../../graph/vocabulary.js';
import type { RuleSet } from '../../rules/rule.js';
import { warnOfNamesakes } from '../../rules/unknown-names.js';
import { unweighted } from '../../search/sparse/rule-checks.js';
import { InputError, suggestion } from '../../support/errors.js';
import type { Options } from '../../support/options.js';
import { type Progress, silent } from '../../support/progress.js';
import { counted, listed } from '../../support/wording.js';
import { NotLiftable } from '../counting/cells.js';
import type { READING } from '../options.js';
import type { Evidence } from './evidence.js';
import { formulaText } from './formula-text.js';
import { type Declaration, isProgram, type Observation, type Program } from './formula.js';
import { Binder } from './mln-binding.js';
import type { Mln } from './mln.js';
import { checkedProgram } from './program-doubts.js';
import { programOfRules } from './rule-program.js';

/** Rules become a program over all the entities of the evidence. */
export function asProgram(
  rules: Program | RuleSet,
  databases: Evidence[],
  { splitConjunctions, progress = silent }: Options<typeof READING>,
): Program {
  if (isProgram(rules)) return checkedProgram(rules, databases, splitConjunctions, progress);
  if (splitConjunctions) progress.warn('--split-conjunctions has no effect, since rules are clauses.');
  const names = new Vocabulary(undefined, undefined, databases.find(({ prefixes }) => prefixes)?.prefixes);
  for (const { predicate, args } of databases.flatMap(({ atoms }) => atoms)) {
    names.relations.intern(predicate);
    for (const name of args) names.entities.intern(name);
  }
  warnOfNamesakes(rules, names, progress);
  const program = programOfRules(rules, names);
  // Each database has a domain of its own.
  return databases.length > 1 ? { ...program, types: new Map() } : program;
}

/** The atoms of declared predicates, with one warning for the rest. A fact file writes a unary fact with both ends the same. */
export function declaredAtoms({ predicates }: Program, atoms: Observation[], progress: Progress): Observation[] {
  const arities = new Map(predicates.map(({ name, types }) => [name, types.length]));
  const skipped = atoms.filter(({ predicate }) => !arities.has(predicate) && !predicate.startsWith('{'));
  if (skipped.length > 0) {
    const names = listed([...new Set(skipped.map(({ predicate }) => predicate))]);
    progress.warn(`Skipped ${counted(skipped.length, 'atom')} of predicates that the program does not have: ${names}.`);
  }
  const isUnary = ({ predicate, args }: Observation): boolean =>
    arities.get(predicate) === 1 && args.length === 2 && args[0] === args[1];
  return atoms
    .filter(({ predicate }) => arities.has(predicate))
    .map((atom) => (isUnary(atom) ? { ...atom, args: atom.args.slice(1) } : atom));
}

export function requirePredicates({ predicates }: Program, names: string[]): Set<string> {
  const known = predicates.filter(({ isFunction }) => !isFunction).map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return new Set(names);
  throw new InputError(
    `unknown predicate "${unknown}"`,
    `${suggestion(unknown, known)}The predicates are ${listed(known, 12)}.`,
  );
}

/** Query predicates are open. With any `*`, the starred ones are closed; else those that the evidence mentions. */
export function opennessOf(
  program: Program,
  atoms: Observation[],
  query: Set<string>,
  closed: Set<string>,
): (declaration: Declaration) => boolean {
  const usesStars = program.predicates.some((declaration) => declaration.closed);
  const mentioned = new Set(atoms.map(({ predicate }) => predicate));
  return ({ name, closed: isStarred }) =>
    query.has(name) || !(closed.has(name) || (usesStars ? isStarred : mentioned.has(name)));
}

export interface Binding {
  /** Atoms that only add constants. */
  mentioned?: Observation[];
  disjoint?: boolean;
}

export function bind(
  program: Program,
  evidence: Observation[],
  isOpen: (declaration: Declaration) => boolean,
  { mentioned = [], disjoint }: Binding = {},
): Binder {
  const binder = new Binder(program, evidence.concat(mentioned), isOpen);
  binder.addFormulas(formulaText, disjoint);
  binder.addExactlyOne();
  for (const observation of evidence) binder.observe(observation);
  return binder;
}

export function requireWeights({ formulas, file }: Program): void {
  const missing = formulas.find(({ weight, hard }) => weight === undefined && !hard);
  if (missing) throw unweighted('formula', { file, line: missing.line });
}

/** Turns a program's being outside the liftable fragment into an error that says why. */
export function lifted<T>(mln: Mln, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotLiftable)) throw error;
    const feature = error.clause === undefined ? undefined : mln.features[mln.clauses[error.clause].feature];
    const remedy =
      'Lifting takes formulas of at most two variables and a few constants, and evidence on unary predicates only.';
    throw new InputError(
      `the program cannot be lifted: ${feature ? `${feature.label} ` : ''}${error.message}`,
      remedy,
      { file: mln.file, line: feature?.line },
    );
  }
}
