// The lifted MAP reduction (Sarkhel et al. 2014). Argument positions that share a variable form a class. If no clause has two
// variables of a class, and no constant or evidence tells its values apart, each value poses the same problem. Some MAP
// world then treats them alike, so the domain shrinks to one value and the clauses' weights grow by its size.
import { EQUALS } from '../../rules/clause.js';
import { argumentsOf, type Literal, type Mln, product } from '../language/mln.js';

export interface Reduction {
  mln: Mln;
  /** The index in the reduced predicate that stands for an atom of the original one. */
  reducedIndex(predicate: number, index: number): number;
  classes: number;
}

export function reduceForMap(mln: Mln): Reduction | undefined {
  const { predicates, clauses } = mln;
  const parents = new Map<string, string>();
  const root = (key: string): string => {
    const parent = parents.get(key);
    return parent === undefined ? key : root(parent);
  };
  const positionsOf = (literals: Literal[], term: number): string[] =>
    literals.flatMap(({ predicate, terms }) =>
      predicate === EQUALS ? [] : terms.flatMap((own, i) => (own === term ? [`${predicate} ${i}`] : [])),
    );
  for (const { literals, domains } of clauses) {
    for (const [first, ...others] of domains.map((_, term) => positionsOf(literals, term))) {
      for (const other of others) if (root(other) !== root(first)) parents.set(root(other), root(first));
    }
  }

  const barred = new Set<string>();
  const barRepeats = (classes: string[]): void =>
    classes.forEach((own, i) => classes.indexOf(own) < i && barred.add(own));
  predicates.forEach(({ domains, listed }, p) => {
    const classes = domains.map((_, i) => root(`${p} ${i}`));
    barRepeats(classes);
    classes.forEach((own, i) => (listed.size > 0 || domains[i].length < 2) && barred.add(own));
  });
  const classesOf = clauses.map(({ literals, domains, universals }) => {
    const classes = domains.map((_, term) => root(positionsOf(literals, term)[0] ?? ''));
    barRepeats(classes);
    for (const own of classes.slice(universals)) barred.add(own);
    for (const { predicate, terms } of literals) {
      terms.forEach((term, i) => {
        if (predicate === EQUALS) barred.add(classes[term] ?? '');
        else if (term < 0) barred.add(root(`${predicate} ${i}`));
      });
    }
    return classes;
  });
  const shrinks = (own: string): boolean => own !== '' && !barred.has(own);
  const classes = new Set(classesOf.flat().filter(shrinks)).size;
  if (classes === 0) return undefined;

  let offset = 0;
  const reduced = predicates.map((predicate, p) => {
    const domains = predicate.domains.map((domain, i) => (shrinks(root(`${p} ${i}`)) ? domain.slice(0, 1) : domain));
    const size = product(domains.map(({ length }) => length));
    return { ...predicate, domains, size, offset: (offset += size) - size };
  });
  const smaller = clauses.map((clause, c) => ({
    ...clause,
    defined:
      clause.defined &&
      clause.defined / product(clause.domains.map(({ length }, term) => (shrinks(classesOf[c][term]) ? length : 1))),
    domains: clause.domains.map((domain, term) => (shrinks(classesOf[c][term]) ? domain.slice(0, 1) : domain)),
    share: clause.share * product(clause.domains.map(({ length }, term) => (shrinks(classesOf[c][term]) ? length : 1))),
  }));
  return {
    mln: { ...mln, predicates: reduced, clauses: smaller },
    classes,
    reducedIndex: (p, index) =>
      argumentsOf(predicates[p], index).reduce(
        (sum, value, i) => sum * reduced[p].domains[i].length + (reduced[p].domains[i].length > 1 ? value : 0),
        0,
      ),
  };
}
