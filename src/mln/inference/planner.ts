// Estimates what each engine would need for a program, before any of them is built, and picks one.
import { EQUALS } from '../../rules/clause.js';
import { InputError } from '../../support/errors.js';
import { BYTES_PER_GROUNDING, FEW_GROUNDINGS, FEW_VIOLATIONS, MOST_STEPS } from '../constants.js';
import { eliminate, expenseOf, largestCluster, tableSize } from '../counting/elimination.js';
import {
  census,
  clauseWeights,
  type GeneralClause,
  groundingCount,
  type Mln,
  scopeOf,
  Truth,
} from '../language/mln.js';

export type Engine = 'sparse' | 'junction-tree' | 'ground';

export interface Needs {
  engine?: Engine;
  /** Whether the task is MAP, for which the sparse engine will do; and whether it wants a ground network if one fits. */
  isMap?: boolean;
  prefersGround?: boolean;
  iBound?: number;
  maxBytes: number;
}

export interface Plan {
  engine: Engine;
  reason: string;
  /** Set where some clause is wider than this, and so is counted approximately. */
  iBound?: number;
}

function about(count: number): string {
  return count < 1e6 ? Number(count.toPrecision(2)).toLocaleString('en-US') : count.toExponential(1).replace('e+', 'e');
}

export function plan(mln: Mln, needs: Needs): Plan {
  const { predicates, clauses } = mln;
  const censuses = predicates.map(census);
  const atoms = censuses.reduce((sum, counts) => sum + counts[Truth.Unknown], 0);
  /** The groundings in which every literal is false, if atoms were independent and the unknown ones as `unknown` says. */
  const expected = (clause: GeneralClause, unknown: 'free' | 'false'): number =>
    clause.literals.reduce((count, literal) => {
      if (literal.predicate === EQUALS)
        return literal.positive ? count : count / (clause.domains[Math.max(...literal.terms)]?.length ?? 1);
      const counts = censuses[literal.predicate];
      const falsifying =
        counts[literal.positive ? Truth.False : Truth.True] +
        (literal.positive || unknown === 'free' ? counts[Truth.Unknown] : 0);
      return (count * falsifying) / Math.max(1, predicates[literal.predicate].size);
    }, groundingCount(clause));
  const estimates = clauses.map((clause) => {
    const elimination = eliminate(clause);
    const unknowns = clause.literals.map(({ predicate }) => censuses[predicate]?.[Truth.Unknown] ?? 0);
    const length = clause.literals.reduce(
      (sum, literal, i) =>
        sum +
        (unknowns[i] > 0
          ? tableSize(
              scopeOf(clause, literal, true),
              clause.domains.map((own) => own.length),
            )
          : 0),
      0,
    );
    const groundings = length > 0 ? expected(clause, 'free') * Math.max(1, length / 8) : 0;
    const expense = expenseOf(elimination);
    const isApproximate = expense.width > (needs.iBound ?? Infinity);
    const literalBytes = elimination.scopes
      .slice(0, clause.literals.length)
      .reduce((sum, scope) => sum + tableSize(scope, elimination.sizes), 0);
    const cluster = largestCluster(elimination, needs.iBound);
    return {
      groundings,
      isApproximate,
      width: expense.width,
      bytes: isApproximate ? 24 * (literalBytes + cluster) : 2 * expense.bytes,
      effort: isApproximate
        ? (cluster * clause.literals.length) / MOST_STEPS.approximate
        : expense.steps / MOST_STEPS.exact,
      groundFlip: (groundings * length) / Math.max(1, atoms),
      treeFlip: expense.flipSteps.reduce((sum, steps, i) => sum + (unknowns[i] * (8 + steps)) / Math.max(1, atoms), 0),
    };
  });
  const total = (key: 'groundings' | 'bytes' | 'effort' | 'groundFlip' | 'treeFlip'): number =>
    estimates.reduce((sum, own) => sum + own[key], 0);
  const groundings = total('groundings');
  const used = new Set(clauses.flatMap(({ literals }) => literals.map(({ predicate }) => predicate)));
  const tableBytes = predicates.reduce(
    (sum, { size }, p) => sum + (used.has(p) ? size * (censuses[p][Truth.Unknown] > 0 ? 24 : 1) : 0),
    0,
  );
  const isApproximate = estimates.some((own) => own.isApproximate);
  const violations = clauses.reduce((sum, clause) => sum + expected(clause, 'false'), 0);
  const fits: Record<Engine, boolean> = {
    ground: groundings * BYTES_PER_GROUNDING <= needs.maxBytes,
    'junction-tree': total('bytes') + tableBytes <= needs.maxBytes && total('effort') <= 1,
    sparse: needs.isMap === true && suitsSparse(mln),
  };
  const size = `about ${about(Math.max(2, groundings))} groundings`;
  const chosen = (engine: Engine, reason: string): Plan => ({
    engine,
    reason,
    iBound: engine === 'junction-tree' && isApproximate ? needs.iBound : undefined,
  });

  if (needs.engine === 'sparse' && !fits.sparse) {
    throw new InputError(
      'the sparse engine takes only MAP, with weights of 0 or more and a body that binds every variable',
      'Leave out --engine.',
    );
  }
  if (needs.engine && fits[needs.engine]) return chosen(needs.engine, 'as asked');
  if (!needs.engine) {
    if (isApproximate && fits['junction-tree'])
      return chosen('junction-tree', `a formula is wider than the i-bound of ${needs.iBound}`);
    if (fits.ground && (groundings <= FEW_GROUNDINGS || needs.prefersGround))
      return chosen('ground', `${size} are left after the evidence`);
    if (fits.sparse && violations <= FEW_VIOLATIONS)
      return chosen('sparse', `of ${size}, about ${about(violations)} are violated at the start`);
    if (fits['junction-tree'] && (!fits.ground || total('treeFlip') <= 4 * total('groundFlip')))
      return chosen('junction-tree', `${size} are counted without being built`);
    if (fits.ground) return chosen('ground', `${size} are left after the evidence`);
  }
  const burden = estimates.map((own) =>
    needs.engine === 'ground' || (!needs.engine && fits['junction-tree'])
      ? own.groundings
      : own.bytes / needs.maxBytes + own.effort,
  );
  const worst = burden.reduce((most, own, i) => (own > burden[most] ? i : most), 0);
  throw tooWide(
    mln,
    worst,
    `it has ${about(groundingCount(clauses[worst]))} groundings, and ${estimates[worst].width} variables in one cluster`,
  );
}

export function tooWide({ clauses, features, file }: Mln, clause: number, detail: string): InputError {
  const { label, line } = features[clauses[clause].feature];
  const remedy =
    'Count it approximately with a small --i-bound such as 2 (and --method gibbs for marginals), close more predicates, split it, or raise --max-memory.';
  return new InputError(`the formula ${label} is too wide: ${detail}`, remedy, { file, line });
}

function suitsSparse(mln: Mln): boolean {
  const weights = clauseWeights(mln);
  return mln.clauses.every(({ literals, domains, universals }, i) => {
    const bound = literals
      .filter(({ positive, predicate }) => !positive && predicate !== EQUALS)
      .flatMap(({ terms }) => terms);
    const isPlain = literals.every(
      ({ terms, predicate }) =>
        terms.length >= 1 && terms.length <= 2 && (predicate !== EQUALS || terms.some((term) => term >= 0)),
    );
    return (
      weights[i] >= 0 &&
      isPlain &&
      universals === domains.length &&
      domains.every((_, variable) => bound.includes(variable))
    );
  });
}
