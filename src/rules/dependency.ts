// A functional dependency as a rule: two entities that agree in some properties agree in another.
import { type Atom, type Rule, variable } from './rule.js';

/** `postcode(x, a) ^ postcode(y, a) ^ town(x, v) ^ town(y, w) => v = w`. */
export function dependencyRule(keys: string[], value: string): Pick<Rule, 'body' | 'head'> {
  const atom = (relation: string, ...names: string[]): Atom => ({ relation, terms: names.map(variable) });
  const shared = keys.flatMap((key, i) => ['x', 'y'].map((subject) => atom(key, subject, 'abcdef'[i])));
  return {
    body: [...shared, atom(value, 'x', 'v'), atom(value, 'y', 'w')],
    head: [{ terms: ['v', 'w'].map(variable) }],
  };
}

/** If the rule is a dependency, the atoms about one of its two entities: the keys, and last the value. */
export function halfOf({ body, head }: Rule): Atom[] | undefined {
  if (head.length !== 1 || head[0].relation !== undefined || body.length < 4) return undefined;
  if (
    body.some(({ relation, terms }) => !relation || terms.length !== 2 || terms.some(({ kind }) => kind !== 'variable'))
  )
    return undefined;
  const [v, w] = head[0].terms.map(({ name }) => body.filter(({ terms }) => terms[1].name === name));
  if (v.length !== 1 || w.length !== 1 || v[0].relation !== w[0].relation) return undefined;
  const [first, second] = [v[0], w[0]].map((own) =>
    body.filter((atom) => atom !== own && atom.terms[0].name === own.terms[0].name),
  );
  const text = (atoms: Atom[]): string =>
    JSON.stringify(atoms.map(({ relation, terms }) => [relation, terms[1].name]).sort());
  const isWhole = v[0].terms[0].name !== w[0].terms[0].name && first.length + second.length + 2 === body.length;
  return isWhole && text(first) === text(second) ? [...first, v[0]] : undefined;
}

/** A dependency then names the entities that the others outvote, and not every two that differ. */
export function byMajority<Own extends Rule>(rule: Own): Own {
  const dependency = halfOf(rule);
  return dependency ? { ...rule, dependency } : rule;
}
