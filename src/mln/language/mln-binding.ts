// Gathers a program's domains, turns its formulas into clauses by id, and files its evidence.
import { Dictionary } from '../../graph/dictionary.js';
import { EQUALS } from '../../rules/clause.js';
import { constant, variable } from '../../rules/rule.js';
import { InputError, type Position, suggestion } from '../../support/errors.js';
import { MOST_INSTANCES } from '../constants.js';
import { ClauseForm, type NamedClause } from './clause-form.js';
import {
  atomsOf,
  type Declaration,
  type Formula,
  type NamedAtom,
  type Observation,
  type Program,
  renameApart,
  substitute,
  type WeightedFormula,
} from './formula.js';
import { type Feature, type GeneralClause, type Mln, type Predicate, product, Truth } from './mln.js';

export class Binder {
  readonly mln: Mln;
  private readonly declarations: Map<string, { declaration: Declaration; id: number }>;
  private readonly types = new Map<string, Dictionary>();
  private readonly lists = new Map<string, string[]>();

  /** `atoms` give further constants. They must be of declared predicates. */
  constructor(
    private readonly program: Program,
    atoms: Iterable<Observation>,
    isOpen: (declaration: Declaration) => boolean,
  ) {
    this.declarations = new Map(program.predicates.map((declaration, id) => [declaration.name, { declaration, id }]));
    for (const [type, constants] of program.types) for (const name of constants) this.type(type).intern(name);
    for (const own of program.formulas) this.gather(own);
    for (const atom of atoms)
      this.declared(atom.predicate, atom.args.length, atom).types.forEach((type, i) =>
        this.type(type).intern(atom.args[i]),
      );
    let offset = 0;
    const predicates = program.predicates.map((declaration): Predicate => {
      const { name, types, exactlyOne } = declaration;
      const domains = types.map((type) => this.list(type));
      const size = product(domains.map(({ length }) => length));
      offset += size;
      if (offset > Number.MAX_SAFE_INTEGER)
        throw new InputError(`${name} has more than 2^53 atoms`, 'Give it fewer arguments.', { file: program.file });
      return { name, domains, exactlyOne, offset: offset - size, size, open: isOpen(declaration), listed: new Map() };
    });
    this.mln = { predicates, clauses: [], features: [], file: program.file };
  }

  locate({ predicate, args }: NamedAtom): [Predicate, number] {
    const { types } = this.declared(predicate, args.length, {});
    const index = types.reduce((sum, type, i) => sum * this.type(type).size + this.type(type).find(args[i]), 0);
    return [this.mln.predicates[this.declarations.get(predicate)?.id ?? 0], index];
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
      const types = this.variableTypes(renameApart(formula), line);
      const domains = perConstant.map((name) => this.list(types.get(name) ?? ''));
      if (product(domains.map(({ length }) => length)) > MOST_INSTANCES) {
        throw new InputError(
          `+ makes more than ${MOST_INSTANCES} formulas of this one`,
          'Mark fewer variables.',
          this.at(line),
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
    const formula = renameApart(written);
    const types = this.variableTypes(formula, feature.line, known);
    const form = new ClauseForm((name) => this.list(types.get(name) ?? ''), this.at(feature.line));
    const plain = form.of(formula);
    const named = disjoint ? form.disjoint(plain) : plain;
    features.push(feature);
    for (const clause of named) {
      clauses.push({
        ...this.bind(clause, disjoint ? plain.flat() : clause, types),
        feature: features.length - 1,
        share: disjoint ? 1 : 1 / named.length,
      });
    }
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
      const declared = this.declarations.get(predicate ?? '');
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

  private gather({ formula: written, line }: WeightedFormula): void {
    const formula = renameApart(written);
    const types = this.variableTypes(formula, line);
    for (const { predicate, terms } of atomsOf(formula)) {
      const declared =
        predicate === undefined
          ? terms.map((_, i) => types.get(terms[1 - i].name))
          : this.declared(predicate, terms.length, this.at(line)).types;
      terms.forEach(
        ({ kind, name }, i) => kind === 'constant' && declared[i] !== undefined && this.type(declared[i]).intern(name),
      );
    }
  }

  /** `known` has the types of any variables that an instance has lost from its predicates. */
  private variableTypes(formula: Formula, line?: number, known?: Map<string, string>): Map<string, string> {
    const types = new Map<string, string>();
    const atoms = atomsOf(formula);
    const assign = (name: string, type: string | undefined): void => {
      if (type === undefined) return;
      if ((types.get(name) ?? type) !== type) {
        throw new InputError(
          `the variable ${name.split('#')[0]} is used as a ${types.get(name)} and as a ${type}`,
          'Use two variables, or one type.',
          this.at(line),
        );
      }
      types.set(name, type);
    };
    for (const { predicate, terms } of atoms) {
      const declared = predicate === undefined ? [] : this.declared(predicate, terms.length, this.at(line)).types;
      terms.forEach(({ kind, name }, i) => kind === 'variable' && assign(name, declared[i]));
    }
    for (const { terms } of atoms.filter(({ predicate }) => predicate === undefined)) {
      const names = terms.filter(({ kind }) => kind === 'variable').map(({ name }) => name);
      for (const name of names) for (const other of names) assign(name, types.get(other) ?? known?.get(other));
      const untyped = names.find((name) => !types.has(name));
      if (untyped)
        throw new InputError(
          `the variable ${untyped.split('#')[0]} is in no predicate, so it has no type`,
          'Use it in one.',
          this.at(line),
        );
    }
    return types;
  }

  private declared(name: string, arity: number, position: Position): Declaration {
    const declaration = this.declarations.get(name)?.declaration;
    if (!declaration)
      throw new InputError(
        `${name} is not declared`,
        `${suggestion(name, this.declarations.keys())}Declare it as ${name}(type).`,
        position,
      );
    if (declaration.types.length === arity) return declaration;
    throw new InputError(
      `${name} has ${arity} arguments here, and ${declaration.types.length} where it is declared`,
      'Make them agree.',
      position,
    );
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

  private at(line?: number): Position {
    return { file: this.program.file, line };
  }
}
