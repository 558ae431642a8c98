// Two-variable programs factor over elements and pairs of elements (Van den Broeck et al. 2014). An element's cell is the truth
// of its own atoms, P(a) and R(a, a). Given two cells, the atoms R(a, b) and R(b, a) depend on nothing else.
import { EQUALS } from '../../rules/clause.js';
import { groupBy } from '../../support/lists.js';
import { CELL_LIMITS } from '../constants.js';
import { argumentsOf, type GeneralClause, indexOf, type Mln, type Predicate, Truth, truthOf } from '../language/mln.js';

/** The program is outside the liftable fragment. The message says why. */
export class NotLiftable extends Error {
  constructor(
    reason: string,
    readonly clause?: number,
  ) {
    super(reason);
  }
}

/** One way to set some atoms that breaks no hard clause. */
export interface Outcome {
  /** False groundings by feature, each times its clause's share. */
  falses: number[];
  /** How many of the atoms are true, by predicate: for a pair, those that start at its first element, then the others. */
  trues: number[];
}

/** Elements of one type with the same evidence. */
export interface Group {
  domain: string[];
  members: number[];
  /** Positions in `classes`. */
  classes: number[];
}

export interface Cells {
  groups: Group[];
  /** Cells of a group that behave alike towards every other are one class. Each lists its cells' outcomes. */
  classes: Outcome[][];
  /** For two classes, the outcomes of one pair of elements. */
  pairs: Outcome[][][];
  /** For each class: -1 where Skolemisation subtracts it. */
  signs: number[];
}

interface Cell {
  group: number;
  domain: string[];
  /** By predicate. */
  own: number[];
  outcome: Outcome;
}

function check({ predicates, clauses }: Mln): void {
  for (const predicate of predicates) {
    const { name, domains, listed, exactlyOne } = predicate;
    if (domains.length > 2) throw new NotLiftable(`${name} has more than two arguments`);
    if (exactlyOne.includes(true)) throw new NotLiftable(`${name} has an exactly-one argument`);
    if (domains.length === 2 && listed.size > 0)
      throw new NotLiftable(`there is evidence on the binary predicate ${name}`);
  }
  clauses.forEach(({ literals, domains, universals }, clause) => {
    if (universals < domains.length) throw new NotLiftable('has an existential quantifier', clause);
    if (domains.length > 2) throw new NotLiftable('has more than two variables', clause);
    if (literals.some(({ terms }) => terms.some((term) => term < 0))) throw new NotLiftable('names a constant', clause);
  });
}

export function isHard({ features }: Mln, { feature, share }: GeneralClause): boolean {
  return features[feature].weight === Infinity || share === Infinity;
}

export function signOf(values: number[], negative: ReadonlySet<number>): number {
  return [...negative].reduce((sign, p) => (values[p] === 1 ? -sign : sign), 1);
}

/** `negative` holds the predicates whose true atoms weigh -1, and `times` says how often such work will be done. */
export function cellsOf(mln: Mln, negative: ReadonlySet<number> = new Set(), times = 1): Cells {
  check(mln);
  const { predicates } = mln;
  const groups = [...new Set(predicates.flatMap(({ domains }) => domains))].flatMap((domain) => {
    const evidence = (element: number): string =>
      ownPredicates(mln, domain)
        .map((p) => ownTruth(predicates[p], element))
        .join();
    return Array.from(groupBy(domain.keys(), evidence).values(), (members): Group => ({
      domain,
      members,
      classes: [],
    }));
  });
  const cells = groups.flatMap(({ domain, members }, group) => {
    const own = predicates.map((predicate, p) =>
      ownPredicates(mln, domain).includes(p) ? ownTruth(predicate, members[0]) : Truth.False,
    );
    return settingsOf(own).flatMap((values) => {
      const outcome = outcomeOf(mln, [domain], (p) => values[p], values);
      return outcome ? [{ group, domain, own: values, outcome }] : [];
    });
  });
  const binary = predicates.filter(({ domains }) => domains.length === 2).length;
  if (times * cells.length ** 2 * 4 ** binary * (1 + mln.clauses.length) > CELL_LIMITS.work)
    throw new NotLiftable('it has too many predicates');
  const table = cells.map((a) => cells.map((b) => pairOutcomes(mln, a, b)));
  const classes = [
    ...groupBy(cells.keys(), (i) =>
      JSON.stringify([cells[i].group, signOf(cells[i].own, negative), table[i]]),
    ).values(),
  ];
  classes.forEach(([cell], i) => groups[cells[cell].group].classes.push(i));
  return {
    groups,
    signs: classes.map(([cell]) => signOf(cells[cell].own, negative)),
    classes: classes.map((members) => members.map((cell) => cells[cell].outcome)),
    pairs: classes.map(([a]) => classes.map(([b]) => table[a][b])),
  };
}

function ownPredicates({ predicates }: Mln, domain: string[]): number[] {
  return [...predicates.keys()].filter(
    (p) => predicates[p].domains.length > 0 && predicates[p].domains.every((own) => own === domain),
  );
}

function ownTruth(predicate: Predicate, element: number): Truth {
  return truthOf(predicate, indexOf(predicate, argumentsOf(predicate, 0), [element]));
}

/** Every way to fill in the unknown values. */
export function settingsOf(truths: Truth[]): number[][] {
  if (truths.filter((truth) => truth === Truth.Unknown).length > CELL_LIMITS.ownAtoms)
    throw new NotLiftable('it has too many predicates');
  return truths.reduce(
    (all: number[][], truth) =>
      all.flatMap((some) => (truth === Truth.Unknown ? [0, 1] : [truth]).map((value) => [...some, value])),
    [[]],
  );
}

function pairOutcomes(mln: Mln, a: Cell, b: Cell): Outcome[] {
  const count = mln.predicates.length;
  const between = (from: Cell, to: Cell): Truth[] =>
    mln.predicates.map(({ domains, open }) =>
      open && domains[0] === from.domain && domains[1] === to.domain ? Truth.Unknown : Truth.False,
    );
  return settingsOf([...between(a, b), ...between(b, a)]).flatMap((values) => {
    const valueOf = (p: number, first: number, last: number): number =>
      first === last ? [a, b][first].own[p] : values[first * count + p];
    return outcomeOf(mln, [a.domain, b.domain], valueOf, values) ?? [];
  });
}

/** Counts the groundings that use exactly these elements. `valueOf` takes a predicate and the elements at its two ends. */
function outcomeOf(
  mln: Mln,
  elements: string[][],
  valueOf: (p: number, first: number, last: number) => number,
  trues: number[],
): Outcome | undefined {
  const falses = mln.features.map(() => 0);
  const bindings = ({ domains }: GeneralClause): number[][] =>
    (elements.length === 1
      ? [[0, 0]]
      : domains.length === 2
        ? [
            [0, 1],
            [1, 0],
          ]
        : []
    ).filter((binding) => domains.every((domain, i) => domain === elements[binding[i]]));
  for (const clause of mln.clauses) {
    for (const binding of bindings(clause)) {
      const holds = clause.literals.some(({ predicate, terms, positive }) => {
        const [first, last] = [binding[terms[0]], binding[terms[terms.length - 1]]];
        return (predicate === EQUALS ? first === last : valueOf(predicate, first, last) === 1) === positive;
      });
      if (holds) continue;
      if (isHard(mln, clause)) return undefined;
      falses[clause.feature] += clause.share;
    }
  }
  return { falses, trues };
}

export function pairCount(counts: Float64Array, a: number, b: number): number {
  return a === b ? (counts[a] * (counts[a] - 1)) / 2 : counts[a] * counts[b];
}
