import { EQUALS } from '../../rules/clause.js';
import { forEachValue, type GeneralClause, indexOf, type Literal, type Predicate, scopeOf } from '../language/mln.js';
import { stridesOf, tableSize } from './elimination.js';

/** Says whether a literal of this sign holds for an atom. */
export type Satisfies = (predicate: number, index: number, positive: boolean) => boolean;

/** Where one literal is false, by the values of its universal variables. It is false only if all its instances are. */
export class LiteralTable {
  readonly falses: Uint8Array;
  /** How many instances are true. Kept only where there are existential variables. */
  private readonly trues: Int32Array | undefined;
  /** For each argument: what it adds to the entry; and the constant (`~c`) or earlier argument that it must equal, or itself. */
  private readonly strides: Int32Array;
  private readonly musts: Int32Array;

  constructor(
    clause: GeneralClause,
    readonly literal: Literal,
    scope: number[],
    predicates: Predicate[],
    satisfies: Satisfies,
  ) {
    const { predicate, terms, positive } = literal;
    const sizes = clause.domains.map(({ length }) => length);
    const some = scopeOf(clause, literal, true);
    const falses = (this.falses = new Uint8Array(tableSize(scope, sizes)).fill(1));
    const trues = (this.trues = some.length > 0 ? new Int32Array(falses.length) : undefined);
    const strides = stridesOf(scope, sizes);
    this.musts = Int32Array.from(terms, (term) => (term < 0 ? term : terms.indexOf(term)));
    this.strides = Int32Array.from(terms, (term, i) => (this.musts[i] === i ? (strides[scope.indexOf(term)] ?? 0) : 0));
    const values = new Int32Array(sizes.length);
    const valueOf = (term: number): number => (term < 0 ? ~term : values[term]);
    const instances = tableSize(some, sizes);
    let visited = 0;
    forEachValue(clause, [...scope, ...some], values, () => {
      const entry = Math.floor(visited++ / instances);
      const holds =
        predicate === EQUALS
          ? (valueOf(terms[0]) === valueOf(terms[1])) === positive
          : satisfies(predicate, indexOf(predicates[predicate], terms, values), positive);
      if (!holds) return;
      falses[entry] = 0;
      if (trues) trues[entry]++;
    });
  }

  /** The entry that an atom with these arguments falls in, or -1. */
  entryOf(args: Int32Array): number {
    const { strides, musts } = this;
    let entry = 0;
    for (let i = 0; i < musts.length; i++) {
      const must = musts[i];
      if (must !== i && args[i] !== (must < 0 ? ~must : args[must])) return -1;
      entry += strides[i] * args[i];
    }
    return entry;
  }

  /** By how much `falses[entry]` would change if an atom in it took this value. */
  changeOf(entry: number, value: boolean): number {
    const gains = value === this.literal.positive;
    if (this.trues && this.trues[entry] !== (gains ? 0 : 1)) return 0;
    return gains ? -1 : 1;
  }

  set(entry: number, value: boolean): void {
    this.falses[entry] += this.changeOf(entry, value);
    if (this.trues) this.trues[entry] += value === this.literal.positive ? 1 : -1;
  }
}
