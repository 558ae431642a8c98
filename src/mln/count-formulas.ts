import type { RuleSet } from '../rules/rule.js';
import type { Settings } from '../support/options.js';
import { type Progress, silent } from '../support/progress.js';
import { Random } from '../support/random.js';
import { LARGEST_ENUMERATION } from './constants.js';
import { cellsOf, NotLiftable } from './counting/cells.js';
import { countClause } from './counting/count-clause.js';
import { liftedForm, liftedMoments } from './counting/lifted-form.js';
import { modelCounts } from './counting/model-counts.js';
import { independentParts } from './inference/components.js';
import { compile, hardError, satisfyHard, stateOf } from './inference/engines.js';
import { Worlds } from './inference/enumeration.js';
import { GroundState } from './inference/ground-state.js';
import { softWeights } from './inference/lifted-marginals.js';
import { plan } from './inference/planner.js';
import { asProgram, bind, declaredAtoms, lifted, requireWeights } from './language/bound-program.js';
import type { Evidence } from './language/evidence.js';
import { formulaText } from './language/formula-text.js';
import { isProgram, type Program } from './language/formula.js';
import { census, clauseWeights, groundingCount, type Mln, Truth } from './language/mln.js';
import type { COUNT_OPTIONS } from './options.js';

/** Counts are decimal strings, since they may pass 2^53. */
export interface FormulaCount {
  formula: string;
  satisfied: string;
  violated: string;
  /** The count came from join-graph propagation. */
  approximate: boolean;
}

export interface Counts {
  formulas: FormulaCount[];
  /** Over all worlds of the domain, each weighing exp(Σ weight × satisfied groundings). */
  logPartition?: number;
  /** How many worlds have each number of satisfied groundings of the soft formulas. */
  modelCounts?: { satisfied: number[]; worlds: string }[];
}

/** Counts each formula's groundings in the world where just the listed atoms are true. */
export function countFormulas(
  evidence: Evidence,
  rules: Program | RuleSet,
  settings: Settings<typeof COUNT_OPTIONS>,
  progress: Progress,
): Counts {
  const program = asProgram(rules, [evidence], { ...settings, progress });
  const atoms = declaredAtoms(program, evidence.atoms, isProgram(rules) ? progress : silent);
  const maxBytes = settings.maxMemory * 2 ** 20;
  const whole = { ...program, formulas: program.formulas.map((formula) => ({ ...formula, perConstant: [] })) };
  const { mln } = bind(
    whole,
    atoms.filter(({ probability }) => probability === 1),
    () => false,
    { mentioned: atoms, disjoint: true },
  );

  const step = progress.start('Counting', program.formulas.length);
  const totals: bigint[] = [];
  const formulas = program.formulas.map((formula, feature): FormulaCount => {
    const own = [...mln.clauses.keys()].filter((clause) => mln.clauses[clause].feature === feature);
    const counts = own.map((clause) => countClause(mln, clause, settings.iBound, maxBytes));
    const { domains = [], universals = 0, defined } = mln.clauses[own[0]] ?? {};
    const total = (totals[feature] =
      defined !== undefined
        ? BigInt(defined)
        : domains.slice(0, universals).reduce((all, { length }) => all * BigInt(length), 1n));
    const sum = counts.reduce((all, { falses }) => all + falses, 0n);
    const violated = sum < total ? sum : total;
    step.advance();
    return {
      formula: formulaText(formula),
      satisfied: String(total - violated),
      violated: String(violated),
      approximate: counts.some(({ approximate }) => approximate),
    };
  });
  step.finish();

  const counts: Counts = { formulas };
  const unconditioned = (own: Program, disjoint: boolean): Mln =>
    bind(own, [], () => true, { mentioned: atoms, disjoint }).mln;
  if (settings.partition) {
    requireWeights(program);
    // Each formula is one feature here, as it is in the counts.
    const allSatisfied = program.formulas.reduce(
      (sum, { weight = 0, hard }, i) => sum + (hard ? 0 : weight * Number(totals[i])),
      0,
    );
    counts.logPartition =
      allSatisfied +
      logViolations(program.splitsConjunctions ? unconditioned(program, false) : unconditioned(whole, true), maxBytes);
  }
  if (settings.modelCounts) {
    const free = unconditioned(whole, true);
    const soft = [...program.formulas.keys()].filter((i) => !program.formulas[i].hard);
    const limits = totals.map((total, i) => (soft.includes(i) ? Number(total) : 0));
    const found = lifted(free, () => modelCounts(cellsOf(free), limits));
    counts.modelCounts = found.map(({ falses, worlds }) => ({
      satisfied: soft.map((i) => limits[i] - falses[i]),
      worlds: String(worlds),
    }));
  }
  return counts;
}

/** The log of the sum over all worlds of exp(-Σ weight × violated groundings). Lifted where the program allows that, and else by enumerating independent parts if they are tiny. */
function logViolations(mln: Mln, maxBytes: number): number {
  const logTotal = lifted(mln, () => {
    try {
      return liftedMoments(liftedForm(mln), softWeights(mln)).logTotal;
    } catch (error) {
      const groundings = mln.clauses.reduce((sum, clause) => sum + groundingCount(clause), 0);
      const enumerated = error instanceof NotLiftable && groundings <= 1e6 ? enumerate(mln, maxBytes) : undefined;
      if (enumerated === undefined) throw error;
      return enumerated;
    }
  });
  if (logTotal > -Infinity) return logTotal;
  throw hardError(mln, [...mln.clauses.keys()], 'the hard formulas cannot all hold');
}

function enumerate(mln: Mln, maxBytes: number): number | undefined {
  const state = stateOf(compile(mln, plan(mln, { engine: 'ground', maxBytes }), maxBytes));
  const parts = state instanceof GroundState ? independentParts(state) : [];
  if (parts.some(({ length }) => length > LARGEST_ENUMERATION)) return undefined;
  satisfyHard(state, new Random(1));
  if (state.hardViolations > 0) return -Infinity;
  const weights = clauseWeights(mln);
  const here = state.falseCounts().reduce((sum, falses, i) => sum - (falses > 0 ? weights[i] * falses : 0), 0);
  const unmentioned = mln.predicates.reduce((sum, own) => sum + census(own)[Truth.Unknown], -state.ids.length);
  return parts.reduce(
    (sum, atoms) => sum + new Worlds(state, atoms).distribution().logTotal,
    here + unmentioned * Math.LN2,
  );
}
