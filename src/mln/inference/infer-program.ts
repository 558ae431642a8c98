// MAP and marginal inference for any program (docs/markov-logic.md).
import type { Context } from '../../parallel/runner.js';
import type { RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { silent } from '../../support/progress.js';
import { MOST_LISTED_ATOMS } from '../constants.js';
import {
  asProgram,
  bind,
  declaredAtoms,
  opennessOf,
  requirePredicates,
  requireWeights,
} from '../language/bound-program.js';
import type { Evidence } from '../language/evidence.js';
import { isProgram, type Program } from '../language/formula.js';
import { argumentsOf, type Mln, nameAtom, type Predicate, unknownIndices } from '../language/mln.js';
import type { InferSettings } from '../options.js';
import { findProgramMap } from './program-map.js';
import { findMarginals } from './program-marginals.js';
import type { AtomQuery, Inference, InferredAtom } from './result.js';

export function taskOf({ task, method = 'walksat' }: InferSettings): 'map' | 'marginal' {
  return task ?? (method === 'walksat' ? 'map' : 'marginal');
}

export async function inferProgram(
  evidence: Evidence,
  rules: Program | RuleSet,
  queries: AtomQuery[] | undefined,
  settings: InferSettings,
  context: Context,
): Promise<Inference> {
  const started = performance.now();
  const task = taskOf(settings);
  if (
    settings.method &&
    !(task === 'map' ? ['walksat', 'exact'] : ['gibbs', 'mcsat', 'exact', 'lifted']).includes(settings.method)
  ) {
    throw new InputError(
      `--method ${settings.method} does not do --task ${task}`,
      'MAP takes walksat or exact, and marginals any method but walksat.',
    );
  }
  if (settings.maxFactsPerRelation !== undefined)
    throw new InputError('--max-facts-per-relation is only for MAP with weighted rules on a graph', 'Leave it out.');

  const program = asProgram(rules, [evidence], { ...settings, progress: context.progress });
  requireWeights(program);

  const [query, closed] = [queries?.map(({ predicate }) => predicate), settings.closed].map((names) =>
    requirePredicates(program, names ?? []),
  );
  const atoms = declaredAtoms(program, evidence.atoms, isProgram(rules) ? context.progress : silent);
  const isOpen = isProgram(rules)
    ? opennessOf(program, atoms, query, closed)
    : ({ name }: { name: string }) => !closed.has(name) && (!queries || query.has(name));
  const mentioned = (queries ?? []).flatMap(({ predicate, pattern }) =>
    pattern?.every((name) => name !== undefined) ? [{ predicate, args: pattern }] : [],
  );
  const { mln } = bind(program, atoms, isOpen, { mentioned });
  const { valueOf, trueIds, ...solution } =
    task === 'map' ? findProgramMap(mln, settings, context) : await findMarginals(mln, settings, context);

  const inferred: InferredAtom[] = [];
  mln.predicates.forEach((predicate, p) => {
    const isAsked = matcher(predicate, queries);
    if (!isAsked) return;
    const { offset, size } = predicate;
    if (!trueIds && predicate.open && size > MOST_LISTED_ATOMS)
      throw new InputError(`${predicate.name} has ${size} atoms, too many to list`, 'Narrow --query.');
    for (const index of trueIds?.map((id) => id - offset).filter((own) => own >= 0 && own < size) ??
      unknownIndices(predicate)) {
      const probability = isAsked(index) ? valueOf(p, index) : -1;
      if (probability > 0 || (probability === 0 && task !== 'map'))
        inferred.push({ ...nameAtom(predicate, index), probability });
    }
  });
  if (inferred.length === 0 && !hasUnknown(mln))
    context.progress.warn('Every predicate is closed, so there is nothing to infer. Name some with --query.');
  return { ...solution, atoms: inferred, seconds: (performance.now() - started) / 1000 };
}

function hasUnknown({ predicates }: Mln): boolean {
  return predicates.some((predicate) => unknownIndices(predicate)[Symbol.iterator]().next().done !== true);
}

/** Which of a predicate's atoms the queries ask for; nothing if none. */
function matcher(predicate: Predicate, queries?: AtomQuery[]): ((index: number) => boolean) | undefined {
  const patterns = (queries ?? [{ predicate: predicate.name }])
    .filter((query) => query.predicate === predicate.name)
    .map(({ pattern = [] }) => pattern);
  if (patterns.length === 0) return undefined;
  if (patterns.some((pattern) => pattern.every((name) => name === undefined))) return () => true;
  const exact = new Set(patterns.map((pattern) => JSON.stringify(pattern)));
  const partial = patterns.filter((pattern) => pattern.includes(undefined));
  return (index) => {
    const args = argumentsOf(predicate, index).map((value, i) => predicate.domains[i][value]);
    return (
      exact.has(JSON.stringify(args)) ||
      partial.some((pattern) => pattern.every((name, i) => name === undefined || name === args[i]))
    );
  };
}
