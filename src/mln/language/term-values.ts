// Functions, arithmetic and comparisons. Each becomes a closed predicate that lists where it holds, so that no engine need know of them.
import type { Term } from '../../rules/rule.js';
import { InputError, type Position } from '../../support/errors.js';
import { whole } from '../../support/wording.js';
import { MOST_TERM_VALUES } from '../constants.js';
import { ARITHMETIC, type Observation } from './formula.js';
import { argumentsOf, product } from './mln.js';

/** A term's value for some values of its variables. It has none outside a function's table, nor after a division by 0. */
export class TermValues {
  private readonly values = new Map<string, string>();

  /** Takes an atom whose first argument is the function's value. */
  define(observation: Observation): void {
    const {
      predicate,
      args: [value, ...args],
    } = observation;
    const key = JSON.stringify([predicate, ...args]);
    if ((this.values.get(key) ?? value) !== value)
      throw new InputError(
        `${predicate}(${args.join(', ')}) is given two different values`,
        'Remove one of its lines.',
        observation,
      );
    this.values.set(key, value);
  }

  /** Every binding of the variables, with the terms' values. */
  *table(
    terms: Term[],
    variables: string[],
    domains: string[][],
    position: Position,
  ): Iterable<[binding: string[], values: (string | undefined)[]]> {
    const size = product(domains.map(({ length }) => length));
    if (size > MOST_TERM_VALUES)
      throw new InputError(
        `${terms.map(({ name }) => name).join(' and ')} would have to be worked out for more than ${whole(MOST_TERM_VALUES)} values`,
        'Give it as evidence instead.',
        position,
      );
    for (let index = 0; index < size; index++) {
      const binding = argumentsOf({ domains }, index).map((value, i) => domains[i][value]);
      yield [binding, terms.map((term) => this.valueOf(term, (name) => binding[variables.indexOf(name)], position))];
    }
  }

  private valueOf(
    { kind, name, applied }: Term,
    bound: (variable: string) => string,
    position: Position,
  ): string | undefined {
    if (!applied) return kind === 'constant' ? name : bound(name);
    const args = applied.terms.map((term) => this.valueOf(term, bound, position));
    if (args.includes(undefined)) return undefined;
    if (!ARITHMETIC.includes(applied.operator)) return this.values.get(JSON.stringify([applied.operator, ...args]));
    const [a, b] = args.map((own) => numberOf(own, name, position));
    const value = { '+': a + b, '-': a - b, '*': a * b, '/': Math.trunc(a / b) }[applied.operator] ?? a % b;
    return Number.isFinite(value) ? String(value) : undefined;
  }
}

export function compares(predicate: string | undefined, [a, b]: string[], position: Position): boolean {
  if (predicate === undefined) return a === b;
  const [left, right] = [a, b].map((own) => numberOf(own, predicate, position));
  return predicate === '<' ? left < right : left <= right;
}

function numberOf(text: string | undefined, use: string, position: Position): number {
  if (/^-?\d+(\.\d+)?$/.test(text ?? '')) return Number(text);
  throw new InputError(
    `${use.replace(/#\d+/g, '')} needs numbers, and its type has the constant "${text}"`,
    'Use a type of whole numbers, such as {1, ..., 20}. If it is a name, quote it.',
    position,
  );
}
