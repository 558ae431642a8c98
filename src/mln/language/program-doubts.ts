// What a program may well not mean as it is read.
import { describePosition } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { listed } from '../../support/wording.js';
import { ClauseForm, negatedConjunction } from './clause-form.js';
import type { Evidence } from './evidence.js';
import { atomsOf, type Observation, type Program, renameApart, subtermsOf } from './formula.js';

export function checkedProgram(
  program: Program,
  databases: Evidence[],
  splitsConjunctions: boolean | undefined,
  progress: Progress,
): Program {
  const atoms = databases.flatMap((own) => own.atoms);
  warnOfLowerCase(program, atoms, progress);
  const given = new Set(atoms.map(({ predicate }) => predicate));
  const used = new Set(
    program.formulas.flatMap(({ formula }) =>
      atomsOf(formula).flatMap(({ terms }) => terms.flatMap(subtermsOf).map(({ applied }) => applied?.operator)),
    ),
  );
  const empty = program.predicates
    .filter(({ name, isFunction }) => isFunction && used.has(name) && !given.has(name))
    .map(({ name }) => name);
  if (empty.length > 0)
    progress.warn(
      `The evidence gives no values of ${listed(empty)}, so formulas that use them have no groundings. Write lines such as Ann = motherOf(Bob).`,
    );
  const joined = program.formulas.find(({ formula, hard, line }) => {
    // Two constants stand for any domain, which is enough to tell a unit clause from a longer one.
    return (
      !hard &&
      negatedConjunction(new ClauseForm(() => ['0', '1'], { file: program.file, line }).of(renameApart(formula)))
    );
  });
  if (splitsConjunctions && !joined)
    progress.warn('--split-conjunctions has no effect, since no weighted formula is a conjunction.');
  if (joined && !splitsConjunctions)
    progress.tell?.(
      `${describePosition({ file: program.file, line: joined.line })}a weighted conjunction is one feature, as in Alchemy. For weights that release 0.1.0 learned, pass --split-conjunctions.`,
    );
  const types = new Map(program.types);
  for (const { predicate, args } of databases.length === 1 ? atoms.filter((own) => own.predicate.startsWith('{')) : [])
    types.set(predicate.slice(1, -1), [...(types.get(predicate.slice(1, -1)) ?? []), ...args]);
  return { ...program, types, splitsConjunctions };
}

/** `pizza` is spelt like a variable, and is taken for one, even where its type has such a constant. */
function warnOfLowerCase(
  { types, predicates, formulas, file }: Program,
  atoms: Observation[],
  progress: Progress,
): void {
  const declared = new Map(predicates.map((own) => [own.name, own.types]));
  const suspects = new Map<string, { name: string; line?: number }>();
  for (const { formula, line } of formulas)
    for (const { predicate = '', terms } of atomsOf(formula))
      terms.forEach(
        ({ kind, name }, i) =>
          kind === 'variable' && suspects.set(`${declared.get(predicate)?.[i]} ${name}`, { name, line }),
      );
  const names = new Set(Array.from(suspects.values(), ({ name }) => name));
  const check = (type: string | undefined, name: string): void => {
    const own = names.has(name) && suspects.get(`${type} ${name}`);
    if (own && names.delete(name))
      progress.warn(
        `${describePosition({ file, line: own.line })}${name} is read as a variable, though its type has such a constant. If you mean the constant, write "${name}"; if not, rename the variable.`,
      );
  };
  for (const [type, constants] of types) for (const name of constants) check(type, name);
  for (const { predicate, args } of atoms) args.forEach((name, i) => check(declared.get(predicate)?.[i], name));
}
