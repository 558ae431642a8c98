import { backward, type Directed, factOfEdge, forward } from '../graph/direction.js';

/** The relation of an equality. */
export const EQUALS = -1;

/** An atom over the slots of its clause. A unary atom P(x) is the self-loop P(x, x). */
export interface SlotAtom {
  relation: number;
  head: number;
  tail: number;
}

/**
 * A rule with ids for names. A grounding fills the slots: first the variables, then the constants. It is violated when
 * every body atom is true and every head atom false.
 */
export interface Clause {
  body: SlotAtom[];
  head: SlotAtom[];
  variableCount: number;
  constants: number[];
  /** Whether a variable must differ from every other variable and constant. */
  distinct: boolean;
}

export interface WeightedClause extends Clause {
  /** `Infinity` for a hard clause. */
  weight: number;
}

/** An array of the clause's slots, with the constants filled in. */
export function emptyGrounding(clause: Clause): Int32Array {
  const slots = new Int32Array(clause.variableCount + clause.constants.length);
  slots.set(clause.constants, clause.variableCount);
  return slots;
}

export function touches(atom: SlotAtom, slot: number): boolean {
  return atom.head === slot || atom.tail === slot;
}

export function opposite(atom: SlotAtom, slot: number): number {
  return atom.head === slot ? atom.tail : atom.head;
}

/** The atom as an edge that leaves `slot`. */
export function leaving(atom: SlotAtom, slot: number): Directed {
  return atom.head === slot ? forward(atom.relation) : backward(atom.relation);
}

export function atomOfEdge(source: number, directed: Directed, target: number): SlotAtom {
  const [head, relation, tail] = factOfEdge(source, directed, target);
  return { relation, head, tail };
}
