import type { Clause, SlotAtom } from '../clause.js';

/**
 * A rule under construction: the head, then the body. A term of 0 or more is a variable, and `~entity` is a constant.
 * The head's variables have the lowest numbers.
 */
export type Draft = SlotAtom[];

export function variableCount(draft: Draft): number {
  return 1 + draft.reduce((most, atom) => Math.max(most, atom.head, atom.tail), -1);
}

/** The variables that stand in one atom only. A rule with none is closed. */
export function openVariables(draft: Draft): number[] {
  const uses = (term: number): number => draft.filter((atom) => atom.head === term || atom.tail === term).length;
  return Array.from({ length: variableCount(draft) }, (_, term) => term).filter((term) => uses(term) === 1);
}

/** Equal for drafts that differ only in the order of the body and the numbers of its own variables. */
export function draftKey(draft: Draft): string {
  const [head, ...body] = draft;
  const inHead = variableCount([head]);
  const own = [...new Set(body.flatMap((atom) => [atom.head, atom.tail]))].filter((term) => term >= inHead);
  const keys = permutations(own).map((order) => {
    const rename = (term: number): number => (term >= inHead ? inHead + order.indexOf(term) : term);
    return body.map((atom) => `${atom.relation}(${rename(atom.head)},${rename(atom.tail)})`).sort();
  });
  return `${head.head},${head.tail}<=${keys.map((atoms) => atoms.join('')).sort()[0]}`;
}

export function clauseOf(draft: Draft): Clause {
  const count = variableCount(draft);
  const terms = draft.flatMap((atom) => [atom.head, atom.tail]);
  const constants = [...new Set(terms.filter((term) => term < 0))].map((term) => ~term);
  const slot = (term: number): number => (term >= 0 ? term : count + constants.indexOf(~term));
  const [head, ...body] = draft.map((atom) => ({ ...atom, head: slot(atom.head), tail: slot(atom.tail) }));
  return { head: [head], body, variableCount: count, constants, distinct: false };
}

function permutations(items: number[]): number[][] {
  if (items.length < 2) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}
