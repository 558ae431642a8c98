// A program bound to several databases, with one weight for each feature across them all.
import { constant, variable } from '../../rules/rule.js';
import type { SEARCH } from '../../search/options.js';
import { InputError } from '../../support/errors.js';
import type { Settings } from '../../support/options.js';
import type { Progress } from '../../support/progress.js';
import { PRIOR_VARIANCE } from '../constants.js';
import { compile } from '../inference/engines.js';
import { type Needs, type Plan, plan } from '../inference/planner.js';
import { needsOf } from '../inference/program-marginals.js';
import { bind, declaredAtoms, requirePredicates } from '../language/bound-program.js';
import type { Evidence } from '../language/evidence.js';
import { type Observation, type Program, substitute, type WeightedFormula } from '../language/formula.js';
import type { Feature, Mln } from '../language/mln.js';
import type { PLANNING, PROGRAM_LEARNING } from '../options.js';
import type { Prior } from './conditional-likelihood.js';
import type { Example } from './program-learner.js';

export type TrainingSettings = Settings<typeof PROGRAM_LEARNING & typeof PLANNING> &
  Pick<Settings<typeof SEARCH>, 'query' | 'maxMemory'> & { priorVariance?: number };

export interface Database {
  name: string;
  /** Its query atoms are unknown. */
  mln: Mln;
  trueIds: Set<number>;
  /** The same program with every atom as the data has it. */
  observed: () => Mln;
}

export class TrainingSet {
  readonly program: Program;
  readonly databases: Database[];
  readonly features: Feature[] = [];
  private readonly positions = new Map<string, number>();
  private readonly examples = new Map<Database, Example & { plan: Plan }>();

  /** Without `query`, every predicate is one. */
  constructor(
    written: Program,
    data: Evidence[],
    private readonly settings: TrainingSettings,
    progress: Progress,
  ) {
    const query = requirePredicates(
      written,
      settings.query ?? written.predicates.filter(({ isFunction }) => !isFunction).map(({ name }) => name),
    );
    const units = written.predicates.filter(({ name }) => settings.unitClauses && query.has(name));
    const unitOf = ({ name, types }: (typeof units)[number]): WeightedFormula => ({
      formula: { kind: 'atom', predicate: name, terms: types.map((_, i) => variable(`a${i + 1}`)) },
      perConstant: [],
    });
    const program = (this.program = { ...written, formulas: [...written.formulas, ...units.map(unitOf)] });
    this.databases = data.map(({ name, atoms: facts, labels }) => {
      const atoms = declaredAtoms(
        program,
        [...facts, ...(labels ?? []).filter(({ predicate }) => query.has(predicate))],
        progress,
      );
      const unsure = atoms.find(({ probability }) => probability !== 0 && probability !== 1);
      if (unsure)
        throw new InputError(
          'a training atom must be true or false',
          'Remove the line, or its mark or probability.',
          unsure,
        );
      const asked = atoms.filter(({ predicate }) => query.has(predicate));
      const isListedOnly = settings.listedOnly ?? (labels !== undefined && settings.query !== undefined);
      const given = atoms.filter(({ predicate }) => !query.has(predicate));
      const unknown = isListedOnly ? asked.map((atom): Observation => ({ ...atom, probability: undefined })) : [];
      const binder = bind(program, [...given, ...unknown], (own) => query.has(own.name) && !isListedOnly, {
        mentioned: asked,
      });
      const trueIds = new Set(
        asked
          .filter(({ probability }) => probability === 1)
          .map((atom) => binder.locate(atom))
          .map(([{ offset }, index]) => offset + index),
      );
      if (trueIds.size === 0 && settings.query) progress.warn(`${name} has no true atom of the query predicates.`);
      return {
        name,
        mln: this.aligned(binder.mln),
        trueIds,
        observed: () => this.aligned(bind(program, atoms, () => false).mln),
      };
    });
  }

  /** Pinned weights as written, and the others 0. */
  start(): Float64Array {
    return Float64Array.from(this.features, ({ formula, weight }) =>
      this.program.formulas[formula]?.pinned ? weight : 0,
    );
  }

  /** A written weight is the mean, as in Alchemy. */
  prior(): Prior {
    const { priorVariance } = this.settings;
    const precisions = Float64Array.from(this.features, ({ formula, weight, constants }) => {
      if (weight === Infinity || this.program.formulas[formula].pinned) return Infinity;
      return priorVariance
        ? 1 / priorVariance
        : constants.length > 0
          ? 1 / PRIOR_VARIANCE.perConstant
          : 1 / PRIOR_VARIANCE.usual;
    });
    return { precisions, means: Float64Array.from(this.features, ({ weight }) => (weight === Infinity ? 0 : weight)) };
  }

  example(database: Database): Example & { plan: Plan } {
    const needs = needsOf({ ...this.settings, method: undefined });
    const chosen = this.examples.get(database)?.plan ?? planFor(database.mln, needs);
    const example = this.examples.get(database) ?? {
      ...compile(database.mln, chosen, needs.maxBytes),
      trueIds: database.trueIds,
      plan: chosen,
    };
    this.examples.set(database, example);
    return example;
  }

  /** The program with these weights, and each `+` formula written out. */
  weighted(weights: Float64Array, digits: number): Program {
    const learned = this.features
      .map((feature, f) => ({ ...feature, learned: Number(weights[f].toPrecision(digits)) }))
      .filter(({ formula }) => formula >= 0);
    const formulas = learned
      .sort((a, b) => a.formula - b.formula)
      .map(({ formula: position, constants, learned: weight }): WeightedFormula => {
        const { formula, perConstant, hard, pinned, weight: written } = this.program.formulas[position];
        const instance = substitute(formula, new Map(perConstant.map((name, i) => [name, constant(constants[i])])));
        return {
          formula: instance,
          perConstant: [],
          hard,
          pinned,
          weight: hard ? undefined : pinned ? written : weight,
        };
      });
    return { types: this.program.types, predicates: this.program.predicates, formulas };
  }

  /** Points the clauses at the shared list of features, which grows by those that are new. */
  private aligned(mln: Mln): Mln {
    const positions = mln.features.map((feature) => {
      const key = JSON.stringify([feature.formula, feature.formula < 0 ? feature.label : feature.constants]);
      if (!this.positions.has(key)) this.positions.set(key, this.features.push(feature) - 1);
      return this.positions.get(key) ?? 0;
    });
    return {
      ...mln,
      features: this.features,
      clauses: mln.clauses.map((clause) => ({ ...clause, feature: positions[clause.feature] })),
    };
  }
}

/** Approximate counts can give a weight the wrong sign, so they are used only where they are asked for by engine or nothing else fits. */
function planFor(mln: Mln, given: Needs): Plan {
  const needs = {
    ...given,
    prefersGround: mln.features.some(({ weight, formula }) => weight === Infinity && formula >= 0),
  };
  try {
    return plan(mln, needs.engine ? needs : { ...needs, iBound: undefined });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return plan(mln, needs);
  }
}
