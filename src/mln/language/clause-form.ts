// Conjunctive normal form. An existential over a disjunction stays compact: its variable is marked, and the literal stands
// for the disjunction of its instances (Venugopal et al. 2015). Over anything else it is spelled out on its domain.
import { constant } from '../../rules/rule.js';
import { InputError, type Position } from '../../support/errors.js';
import { MOST_CLAUSES } from '../constants.js';
import { type AtomFormula, type Formula, plainVariables, substitute } from './formula.js';

export interface NamedLiteral {
  atom: AtomFormula;
  positive: boolean;
  /** Its variables that are existential. */
  some: string[];
}

export type NamedClause = NamedLiteral[];

export class ClauseForm {
  /** Quantified variables must have been renamed apart. */
  constructor(
    private readonly domainOf: (variable: string) => Iterable<string>,
    private readonly position: Position,
  ) {}

  of(formula: Formula): NamedClause[] {
    const clauses = this.clauses(formula, true, false).map((clause) => [
      ...new Map(clause.map((literal) => [keyOf(literal), literal])).values(),
    ]);
    const distinct = [...new Map(clauses.map((clause) => [clause.map(keyOf).sort().join(), clause])).values()];
    const telling = distinct.filter((clause) => !isTautology(clause));
    return telling.length > 0 ? telling : distinct.slice(0, 1);
  }

  /** Clauses that are never false together, and one of which is false exactly when one of the given ones is. */
  disjoint(clauses: NamedClause[]): NamedClause[] {
    if (clauses.length <= 1) return clauses;
    const plain = clauses.flatMap((clause) => [clause.flatMap((literal) => this.instances(literal))]);
    const branch = (left: NamedClause[], path: NamedClause): NamedClause[] => {
      if (left.length === 0) return [];
      if (left.some((clause) => clause.length === 0)) return [path];
      const { atom } = left[0][0];
      const found = [true, false].flatMap((positive) => {
        const [isFalse, isTrue] = [positive, !positive].map((sign) => keyOf({ atom, positive: sign, some: [] }));
        const rest = left.filter((clause) => !clause.some((literal) => keyOf(literal) === isTrue));
        return branch(
          rest.map((clause) => clause.filter((literal) => keyOf(literal) !== isFalse)),
          [...path, { atom, positive, some: [] }],
        );
      });
      return this.limited(found);
    };
    return branch(plain, []);
  }

  private instances({ atom, positive, some }: NamedLiteral): NamedLiteral[] {
    return this.spelledOut(atom, some).map((instance) => ({ atom: instance as AtomFormula, positive, some: [] }));
  }

  private spelledOut(formula: Formula, variables: string[]): Formula[] {
    return variables.reduce(
      (formulas, name) =>
        this.limited(
          formulas.flatMap((own) =>
            Array.from(this.domainOf(name), (value) => substitute(own, new Map([[name, constant(value)]]))),
          ),
        ),
      [formula],
    );
  }

  private clauses(formula: Formula, positive: boolean, inExistential: boolean): NamedClause[] {
    const of = (part: Formula, sign = positive): NamedClause[] => this.clauses(part, sign, inExistential);
    const join = (isAnd: boolean, parts: NamedClause[][]): NamedClause[] =>
      isAnd ? this.limited(parts.flat()) : this.either(parts);
    switch (formula.kind) {
      case 'atom':
        return [[{ atom: formula, positive, some: [] }]];
      case 'not':
        return of(formula.part, !positive);
      case 'and':
      case 'or':
        return join(
          (formula.kind === 'and') === positive,
          formula.parts.map((part) => of(part)),
        );
      case 'implies':
        return join(!positive, [of(formula.parts[0], !positive), of(formula.parts[1])]);
      case 'iff': {
        const [a, b] = formula.parts;
        return join(true, [this.either([of(a, false), of(b)]), this.either([of(a, true), of(b, !positive)])]);
      }
      default:
        if ((formula.kind === 'exists') === positive)
          return this.existential(formula.variables, formula.part, positive);
        if (!inExistential) return of(formula.part);
        throw new InputError(
          'a universal quantifier inside an existential one is not supported',
          'Give the inner part a predicate of its own.',
          this.position,
        );
    }
  }

  private existential(variables: string[], part: Formula, positive: boolean): NamedClause[] {
    const inner = this.clauses(part, positive, true);
    const own = ({ atom }: NamedLiteral): string[] =>
      variables.filter((name) => atom.terms.some((term) => term.kind === 'variable' && term.name === name));
    const isInside = ({ atom }: NamedLiteral): boolean =>
      plainVariables(atom.terms.filter(({ applied }) => applied)).some((name) => variables.includes(name));
    if (inner.flat().some(isInside))
      throw new InputError(
        'a function of an existential variable is not supported',
        'Use a predicate for it there.',
        this.position,
      );
    const touched = inner.filter((clause) => clause.some((literal) => own(literal).length > 0));
    if (
      touched.length <= 1 &&
      !touched.flat().some((literal) => literal.atom.predicate === undefined && own(literal).length > 0)
    ) {
      return inner.map((clause) => clause.map((literal) => ({ ...literal, some: [...literal.some, ...own(literal)] })));
    }
    return this.either(this.spelledOut(part, variables).map((instance) => this.clauses(instance, positive, true)));
  }

  private either(parts: NamedClause[][]): NamedClause[] {
    return parts.reduce(
      (all, part) => this.limited(all.flatMap((clause) => part.map((other) => [...clause, ...other]))),
      [[]],
    );
  }

  private limited<T>(items: T[]): T[] {
    if (items.length <= MOST_CLAUSES) return items;
    const remedy = 'Split it, or give a conjunction under EXIST a predicate of its own.';
    throw new InputError(`the formula has more than ${MOST_CLAUSES} clauses`, remedy, this.position);
  }
}

function keyOf({ atom, positive }: NamedLiteral): string {
  return JSON.stringify([positive, atom.predicate, atom.terms]);
}

function isTautology(clause: NamedClause): boolean {
  const keys = new Set(clause.map(keyOf));
  return clause.some((literal) => keys.has(keyOf({ ...literal, positive: !literal.positive })));
}

/** Two or more unit clauses of a formula are one feature, as in Alchemy: their conjunction. This is the clause that says it fails. */
export function negatedConjunction(clauses: NamedClause[]): { clause: NamedClause; others: NamedClause[] } | undefined {
  const isUnit = (clause: NamedClause): boolean => clause.length === 1 && clause[0].some.length === 0;
  const units = clauses.filter(isUnit);
  return units.length < 2
    ? undefined
    : {
        clause: units.map(([own]) => ({ ...own, positive: !own.positive })),
        others: clauses.filter((own) => !isUnit(own)),
      };
}
