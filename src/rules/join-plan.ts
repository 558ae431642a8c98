import { backward, forward } from '../graph/direction.js';
import type { Graph } from '../graph/graph.js';
import { type Clause, EQUALS, type SlotAtom } from './clause.js';

export const enum Operation {
  /** Bind `second` to each neighbour of `first` by the directed `relation`. */
  Expand,
  /** Bind `first` and `second` to each true atom of `relation`. */
  Scan,
  /** Bind `first` to each entity. */
  Enumerate,
  /** Bind `second` to `first`. */
  Copy,
  RequireTrue,
  RequireFalse,
  RequireEqual,
  RequireDifferent,
  /** Require that the pair (`first`, `second`) is not the pair (`third`, `fourth`). */
  RequireOtherPair,
}

export interface JoinStep {
  operation: Operation;
  relation: number;
  first: number;
  second: number;
  third: number;
  fourth: number;
  /** The other steps that could expand here. Plans go by averages, so a join turns to one of these at a hub. */
  rivals: Rival[];
}

export interface Rival {
  step: JoinStep;
  /** A plan with the same steps before this one. */
  plan: () => JoinStep[];
}

/** A conjunction over the slots of a clause. */
export interface JoinPattern {
  /** Atoms that must be true. */
  present: SlotAtom[];
  /** Atoms that must be false. */
  absent?: SlotAtom[];
  /** Pairs of atoms of one relation that must not ground to the same atom. */
  apart?: [SlotAtom, SlotAtom][];
  /** Slots that the caller fills. */
  given: number[];
}

/**
 * Orders a join greedily: every check as soon as its slots are bound, then the step with the fewest expected rows. The
 * first atoms to bind slots are those of `forced`.
 */
export function planJoin(clause: Clause, pattern: JoinPattern, graph: Graph, forced: SlotAtom[] = []): JoinStep[] {
  const chosen: SlotAtom[] = [];
  const bound = new Set(pattern.given);
  clause.constants.forEach((_, i) => bound.add(clause.variableCount + i));
  const plan: JoinStep[] = [];
  let waiting = [...checksOf(clause, pattern)];
  let pending = [...pattern.present];

  for (;;) {
    const isBound = (atom: SlotAtom): boolean => bound.has(atom.head) && bound.has(atom.tail);
    const ready = [...waiting.filter((check) => slotsOf(check).every((slot) => bound.has(slot)))];
    waiting = waiting.filter((check) => !ready.includes(check));
    const truths = pending.filter(isBound).map((atom) => requirement(atom, true));
    pending = pending.filter((atom) => !isBound(atom));
    // Comparisons are cheaper than look-ups, and a true atom is rarer than a false one.
    const isLookUp = (check: JoinStep): boolean => check.operation === Operation.RequireFalse;
    plan.push(...ready.filter((check) => !isLookUp(check)), ...truths, ...ready.filter(isLookUp));

    const rows = pending.map((atom) => expectedRows(atom, bound, graph));
    const fewest = Math.min(...rows);
    if (fewest < Infinity) {
      const at = chosen.length < forced.length ? pending.indexOf(forced[chosen.length]) : rows.indexOf(fewest);
      const [atom] = pending.splice(at, 1);
      const own = binder(atom, bound);
      for (const other of pending) {
        const [step, choices] = [binder(other, bound), [...chosen, other]];
        let known: JoinStep[] | undefined;
        if (step.operation === Operation.Expand)
          own.rivals.push({ step, plan: () => (known ??= planJoin(clause, pattern, graph, choices)) });
      }
      plan.push(own);
      chosen.push(atom);
      bound.add(atom.head).add(atom.tail);
      continue;
    }
    let free = 0;
    while (bound.has(free)) free++;
    if (free >= clause.variableCount) return plan;
    plan.push(step(Operation.Enumerate, 0, free, free));
    bound.add(free);
  }
}

function* checksOf(clause: Clause, pattern: JoinPattern): Iterable<JoinStep> {
  if (clause.distinct) {
    for (let a = 0; a < clause.variableCount; a++) {
      for (let b = a + 1; b < clause.variableCount + clause.constants.length; b++) {
        yield step(Operation.RequireDifferent, 0, a, b);
      }
    }
  }
  for (const [a, b] of pattern.apart ?? []) yield step(Operation.RequireOtherPair, 0, a.head, a.tail, b.head, b.tail);
  for (const atom of pattern.absent ?? []) yield requirement(atom, false);
}

function requirement({ relation, head, tail }: SlotAtom, value: boolean): JoinStep {
  if (relation === EQUALS) return step(value ? Operation.RequireEqual : Operation.RequireDifferent, 0, head, tail);
  return step(value ? Operation.RequireTrue : Operation.RequireFalse, relation, head, tail);
}

function binder({ relation, head, tail }: SlotAtom, bound: Set<number>): JoinStep {
  if (!bound.has(head) && !bound.has(tail)) return step(Operation.Scan, relation, head, tail);
  const [from, to] = bound.has(head) ? [head, tail] : [tail, head];
  if (relation === EQUALS) return step(Operation.Copy, 0, from, to);
  return step(Operation.Expand, from === head ? forward(relation) : backward(relation), from, to);
}

function expectedRows({ relation, head, tail }: SlotAtom, bound: Set<number>, graph: Graph): number {
  const anchored = bound.has(head) || bound.has(tail);
  if (relation === EQUALS) return anchored ? 0 : Infinity;
  const size = graph.relationSize(relation);
  // A relation without evidence may fill up during search, so a scan never beats a step from a bound slot.
  if (!anchored) return graph.factCount + 2 + size;
  return (size + 1) / (graph.sourceCount(bound.has(head) ? forward(relation) : backward(relation)) + 1);
}

function step(
  operation: Operation,
  relation: number,
  first: number,
  second: number,
  third = first,
  fourth = first,
): JoinStep {
  return { operation, relation, first, second, third, fourth, rivals: [] };
}

function slotsOf(check: JoinStep): number[] {
  return [check.first, check.second, check.third, check.fourth];
}
