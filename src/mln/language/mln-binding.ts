// Gathers a program's domains, turns its formulas into clauses by id, and files its evidence.
import { Dictionary } from '../../graph/dictionary.js';
import { EQUALS } from '../../rules/clause.js';
import { constant, type Term, variable } from '../../rules/rule.js';
import { InputError, type Position } from '../../support/errors.js';
import { MOST_INSTANCES } from '../constants.js';
import { countFalse } from '../counting/sparse-count.js';
import { ClauseForm, type NamedClause, type NamedLiteral, negatedConjunction } from './clause-form.js';
import {
  type AtomFormula,
  COMPARISONS,
  type Declaration,
  type Formula,
  type NamedAtom,
  type Observation,
  plainVariables,
  type Program,
  renameApart,
  substitute,
  termText,
  type WeightedFormula,
} from './formula.js';
import { type Feature, type GeneralClause, type Mln, type Predicate, product, Truth } from './mln.js';
import { Signature } from './signature.js';
import { compares, TermValues } from './term-values.js';

export class Binder {
  readonly mln: Mln;
  private readonly signature: Signature;
  private readonly values = new TermValues();
  private readonly types = new Map<string, Dictionary>();
  private readonly lists = new Map<string, string[]>();

  /** `atoms` give further constants. They must be of declared predicates. */
  constructor(
    private readonly program: Program,
    atoms: Iterable<Observation>,
    isOpen: (declaration: Declaration) => boolean,
  ) {
    this.signature = new Signature(program.predicates);
    for (const [type, constants] of program.types) for (const name of constants) this.type(type).intern(name);
    for (const own of program.formulas)
      this.signature.typesOf(renameApart(own.formula), this.at(own), undefined, (type, name) =>
        this.type(type).intern(name),
      );
    for (const atom of atoms) {
      const { types, isFunction } = this.signature.declared(atom.predicate, atom.args.length, atom);
      types.forEach((type, i) => this.type(type).intern(atom.args[i]));
      if (isFunction && atom.probability === 1) this.values.define(atom);
    }
    this.mln = { predicates: [], clauses: [], features: [], file: program.file };
    for (const own of program.predicates) this.addPredicate(own, !own.isFunction && isOpen(own));
  }

  private addPredicate({ name, types, exactlyOne }: Declaration, open: boolean): void {
    const { predicates, file } = this.mln;
    const domains = types.map((type) => this.list(type));
    const [size, last] = [product(domains.map(({ length }) => length)), predicates.at(-1)];
    const offset = last ? last.offset + last.size : 0;
    if (offset + size > Number.MAX_SAFE_INTEGER)
      throw new InputError(`${name} has more than 2^53 atoms`, 'Give it fewer arguments.', { file });
    predicates.push({ name, domains, exactlyOne, offset, size, open, listed: new Map() });
  }

  locate({ predicate, args }: NamedAtom): [Predicate, number] {
    const { types } = this.signature.declared(predicate, args.length, {});
    const index = types.reduce((sum, type, i) => sum * this.type(type).size + this.type(type).find(args[i]), 0);
    return [this.mln.predicates[this.signature.find(predicate)?.id ?? 0], index];
  }

  /** Soft evidence becomes a unit clause, weighted by its log-odds. */
  observe(observation: Observation): void {
    const { predicate: name, args, probability, line } = observation;
    const [predicate, index] = this.locate(observation);
    const truth = probability === 1 ? Truth.True : probability === 0 ? Truth.False : Truth.Unknown;
    const label = `${name}(${args.join(', ')})`;
    if ((predicate.listed.get(index) ?? truth) !== truth)
      throw new InputError(`${label} is given two different values`, 'Remove one of its lines.', observation);
    predicate.listed.set(index, truth);
    if (truth !== Truth.Unknown || probability === undefined) return;
    const feature = { weight: Math.log(probability / (1 - probability)), label, line, formula: -1, constants: [] };
    this.add({ kind: 'atom', predicate: name, terms: args.map(constant) }, feature);
  }

  /** With `disjoint`, a feature's clauses are such that their false groundings add up to those of the whole formula. */
  addFormulas(labelOf: (formula: WeightedFormula) => string, disjoint = false): void {
    this.program.formulas.forEach((own, position) => {
      const { formula, weight = 0, hard, perConstant, line } = own;
      const types = this.signature.typesOf(renameApart(formula), this.at(own));
      const domains = perConstant.map((name) => this.list(types.get(name) ?? ''));
      if (product(domains.map(({ length }) => length)) > MOST_INSTANCES) {
        throw new InputError(
          `+ makes more than ${MOST_INSTANCES} formulas of this one`,
          'Mark fewer variables.',
          this.at(own),
        );
      }
      const label = labelOf(own);
      for (const constants of domains.reduce(
        (all: string[][], domain) => all.flatMap((some) => domain.map((name) => [...some, name])),
        [[]],
      )) {
        const instance = substitute(formula, new Map(perConstant.map((name, i) => [name, constant(constants[i])])));
        this.add(
          instance,
          { weight: hard ? Infinity : weight, label, line, formula: position, constants },
          disjoint,
          types,
        );
      }
    });
  }

  /** Each `!` mark as hard clauses: some value, and no two. */
  addExactlyOne(): void {
    for (const { name, exactlyOne } of this.program.predicates.filter((declaration) =>
      declaration.exactlyOne.includes(true),
    )) {
      const atom = (marked: string): Formula => ({
        kind: 'atom',
        predicate: name,
        terms: exactlyOne.map((is, i) => variable((is ? marked : 'x') + i)),
      });
      const positions = [...exactlyOne.keys()].filter((i) => exactlyOne[i]);
      const same = positions.map((i): Formula => ({ kind: 'atom', terms: [variable(`a${i}`), variable(`b${i}`)] }));
      const some: Formula = { kind: 'exists', variables: positions.map((i) => `a${i}`), part: atom('a') };
      const single: Formula = {
        kind: 'implies',
        parts: [
          { kind: 'and', parts: [atom('a'), atom('b')] },
          { kind: 'and', parts: same },
        ],
      };
      this.add(
        { kind: 'and', parts: [some, single] },
        { weight: Infinity, label: `the ! in the declaration of ${name}`, formula: -1, constants: [] },
      );
    }
  }

  private add(written: Formula, feature: Feature, disjoint = false, known?: Map<string, string>): void {
    const { clauses, features } = this.mln;
    const position = this.at(this.program.formulas[feature.formula] ?? feature);
    const formula = renameApart(written);
    const types = this.signature.typesOf(formula, position, known);
    const form = new ClauseForm((name) => this.list(types.get(name) ?? ''), position);
    const plain = form.of(formula).map((clause) => clause.map((literal) => this.tabled(literal, types, position)));
    const joined =
      disjoint || feature.weight === Infinity || this.program.splitsConjunctions
        ? undefined
        : negatedConjunction(plain);
    const named = disjoint ? form.disjoint(plain) : joined ? [joined.clause, ...joined.others] : plain;
    features.push(feature);
    for (const clause of named) {
      const spanning = disjoint ? plain.flat() : clause;
      const guards = this.guardsOf(spanning, types, position);
      const bound = this.bind([...clause, ...guards], [...spanning, ...guards], types);
      const share = disjoint ? 1 : (clause === joined?.clause ? -1 : 1) / named.length;
      const own: GeneralClause = { ...bound, feature: features.length - 1, share };
      if (guards.length > 0)
        own.defined = Number(countFalse({ ...own, literals: own.literals.slice(clause.length) }, this.mln.predicates));
      clauses.push(own);
    }
  }

  /** A comparison, as an atom of the predicate that lists where it holds. */
  private tabled(literal: NamedLiteral, types: Map<string, string>, position: Position): NamedLiteral {
    const { predicate, terms } = literal.atom;
    if (predicate === undefined ? !terms.some(({ applied }) => applied) : !COMPARISONS.includes(predicate))
      return literal;
    const holds = (values: (string | undefined)[]): string[] | undefined =>
      !values.includes(undefined) && compares(predicate, values as string[], position) ? [] : undefined;
    if (plainVariables(terms).length > 0)
      return { ...literal, atom: this.tableOf(predicate ?? '=', terms, [], holds, types, position) };
    const [[, values]] = this.values.table(terms, [], [], position);
    return { ...literal, atom: { kind: 'atom', terms: ['0', holds(values) ? '0' : '1'].map(constant) } };
  }

  /** For each function term, a literal that satisfies the clause unless the term's variable has the right value. */
  private guardsOf(clause: NamedClause, types: Map<string, string>, position: Position): NamedLiteral[] {
    const terms = new Map(
      clause
        .flatMap(({ atom }) => atom.terms)
        .filter(({ applied }) => applied)
        .map((term) => [term.name, term]),
    );
    return Array.from(terms.values(), (term) => {
      const type = this.type(types.get(term.name) ?? '');
      const value = ([own]: (string | undefined)[]): string[] | undefined =>
        own !== undefined && type.find(own) >= 0 ? [own] : undefined;
      return { atom: this.tableOf('is', [term], [term], value, types, position), positive: false, some: [] };
    });
  }

  /** An atom over the terms' variables and `extra`. `rowOf` gives the values of `extra` where it holds. */
  private tableOf(
    label: string,
    terms: Term[],
    extra: Term[],
    rowOf: (values: (string | undefined)[]) => string[] | undefined,
    types: Map<string, string>,
    position: Position,
  ): AtomFormula {
    const variables = plainVariables(terms);
    const args = [...variables.map(variable), ...extra];
    const own = args.map(({ name }) => types.get(name) ?? '');
    const name = JSON.stringify([label, terms.map((term) => termText(term)), own]);
    if (!this.signature.find(name)) {
      const declaration = { name, types: own, exactlyOne: own.map(() => false), closed: true };
      this.signature.add(declaration);
      this.addPredicate(declaration, false);
      for (const [binding, values] of this.values.table(
        terms,
        variables,
        variables.map((_, i) => this.list(own[i])),
        position,
      )) {
        const row = rowOf(values);
        if (row) this.observe({ predicate: name, args: [...binding, ...row], probability: 1 });
      }
    }
    return { kind: 'atom', predicate: name, terms: args };
  }

  /** The clause ranges over the universal variables of `spanning`. */
  private bind(
    clause: NamedClause,
    spanning: NamedClause,
    types: Map<string, string>,
  ): Omit<GeneralClause, 'feature' | 'share'> {
    const variables = spanning.flatMap(({ atom, some }) =>
      atom.terms.filter(({ kind, name }) => kind === 'variable' && !some.includes(name)).map(({ name }) => name),
    );
    const universal = [...new Set(variables)];
    const all = [...universal, ...new Set(clause.flatMap(({ some }) => some))];
    const literals = clause.map(({ atom: { predicate, terms }, positive }) => {
      const declared = this.signature.find(predicate);
      const compared = terms.find(({ kind }) => kind === 'variable');
      const ids = terms.map(({ kind, name }, i) => {
        if (kind === 'variable') return all.indexOf(name);
        const type = declared?.declaration.types[i] ?? (compared && types.get(compared.name));
        return ~(type === undefined ? terms.findIndex((term) => term.name === name) : this.type(type).find(name));
      });
      return { predicate: declared?.id ?? EQUALS, terms: ids, positive };
    });
    return { literals, domains: all.map((name) => this.list(types.get(name) ?? '')), universals: universal.length };
  }

  private type(name: string): Dictionary {
    const dictionary = this.types.get(name) ?? new Dictionary();
    this.types.set(name, dictionary);
    return dictionary;
  }

  private list(type: string): string[] {
    const list = this.lists.get(type) ?? [...this.type(type)];
    this.lists.set(type, list);
    return list;
  }

  private at({ file = this.program.file, line }: Position): Position {
    return { file, line };
  }
}
