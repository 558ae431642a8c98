import { type Term, variable } from '../../rules/rule.js';
import { InputError, type Position, suggestion } from '../../support/errors.js';
import {
  ARITHMETIC,
  atomsOf,
  COMPARISONS,
  type Declaration,
  type Formula,
  plainVariables,
  subtermsOf,
} from './formula.js';

/** A program's declarations, and the types that they give to terms. */
export class Signature {
  private readonly declarations: Map<string, { declaration: Declaration; id: number }>;

  constructor(predicates: Declaration[]) {
    this.declarations = new Map(predicates.map((declaration, id) => [declaration.name, { declaration, id }]));
  }

  add(declaration: Declaration): void {
    this.declarations.set(declaration.name, { declaration, id: this.declarations.size });
  }

  find(name = ''): { declaration: Declaration; id: number } | undefined {
    return this.declarations.get(name);
  }

  declared(name: string, arity: number, position: Position, asFunction?: boolean): Declaration {
    const declaration = this.find(name)?.declaration;
    if (!declaration || (asFunction !== undefined && asFunction !== (declaration.isFunction ?? false))) {
      const remedy = `${declaration ? '' : suggestion(name, this.declarations.keys())}Declare it as ${asFunction ? 'type ' : ''}${name}(type).`;
      throw new InputError(
        `${name} is not declared${asFunction ? ' as a function' : declaration ? ' as a predicate' : ''}`,
        remedy,
        position,
      );
    }
    const own = declaration.types.length - Number(asFunction ?? false);
    if (own === arity) return declaration;
    throw new InputError(
      `${name} has ${arity} arguments here, and ${own} where it is declared`,
      'Make them agree.',
      position,
    );
  }

  /** The type of each variable and function term. `known` has those of any that an instance has lost, and `onConstant` hears of each constant that has one. */
  typesOf(
    formula: Formula,
    position: Position,
    known?: Map<string, string>,
    onConstant?: (type: string, name: string) => void,
  ): Map<string, string> {
    const types = new Map<string, string>();
    const assign = ({ kind, name, applied }: Term, type: string | undefined): void => {
      if (applied && !ARITHMETIC.includes(applied.operator)) {
        const [result, ...own] = this.declared(applied.operator, applied.terms.length, position, true).types;
        applied.terms.forEach((term, i) => assign(term, own[i]));
        type ??= result;
      } else for (const term of applied?.terms ?? []) assign(term, undefined);
      if (type === undefined) return;
      if (kind === 'constant') return onConstant?.(type, name);
      if ((types.get(name) ?? type) !== type)
        throw new InputError(
          `the variable ${name.replace(/#\d+/g, '')} is used as a ${types.get(name)} and as a ${type}`,
          'Use two variables, or one type.',
          position,
        );
      types.set(name, type);
    };
    const atoms = atomsOf(formula);
    for (const { predicate = '<', terms } of atoms) {
      const own = COMPARISONS.includes(predicate) ? [] : this.declared(predicate, terms.length, position, false).types;
      terms.forEach((term, i) => assign(term, own[i]));
    }
    // A variable that is in no predicate has the type of the sum that it is in, or of what it is compared with.
    const typeOf = ({ kind, name }: Term): string | undefined =>
      kind === 'variable' ? (types.get(name) ?? known?.get(name)) : undefined;
    for (const { predicate, terms } of atoms) {
      const isEquality = predicate === undefined;
      const shared =
        isEquality || COMPARISONS.includes(predicate) ? terms.flatMap(subtermsOf).map(typeOf).find(Boolean) : undefined;
      if (isEquality && terms.every(({ applied }) => !applied)) for (const term of terms) assign(term, shared);
      for (const term of terms)
        for (const name of plainVariables([term])) if (!types.has(name)) assign(variable(name), typeOf(term) ?? shared);
    }
    const untyped = plainVariables(atoms.flatMap(({ terms }) => terms)).find((name) => !types.has(name));
    if (untyped)
      throw new InputError(
        `the variable ${untyped.split('#')[0]} is in no predicate, so it has no type`,
        'Use it in one.',
        position,
      );
    return types;
  }
}
