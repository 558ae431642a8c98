import { forward } from '../../graph/direction.js';
import type { World } from '../../graph/world.js';
import { type Clause, EQUALS, type SlotAtom } from '../../rules/clause.js';
import { Join, type MatchVisitor, WorkMeter } from '../../rules/join.js';

/** One place where a relation occurs in a clause, with the join that finds violated groundings through it. */
interface Occurrence {
  clause: number;
  atom: SlotAtom;
  join: Join;
}

/** Told how many groundings of a clause were found. */
export type CountVisitor = (clause: number, count: number) => void;

/**
 * Finds violated groundings without grounding (Fang et al. 2023). A violated grounding has a true body, so it is found
 * by joining true atoms; and a flip changes only groundings that hold the flipped atom, found by joins that start there.
 */
export class Violations {
  readonly meter = new WorkMeter();
  /** The clause whose groundings are being visited. */
  clause = -1;
  private running: Join | undefined = undefined;
  private readonly inBodies: Occurrence[][];
  private readonly inHeads: Occurrence[][];

  constructor(
    readonly world: World,
    readonly clauses: readonly Clause[],
  ) {
    this.inBodies = Array.from({ length: world.evidence.relationCount }, () => []);
    this.inHeads = Array.from({ length: world.evidence.relationCount }, () => []);
    clauses.forEach((clause, index) => {
      this.indexSide(index, clause.body, this.inBodies);
      this.indexSide(index, clause.head, this.inHeads);
    });
  }

  /** Visits every violated grounding of a clause, and returns their number. */
  all(index: number, visit?: MatchVisitor): number {
    const clause = this.clauses[index];
    this.clause = index;
    return new Join(this.world, clause, { present: clause.body, absent: clause.head, given: [] }, this.meter).run(
      visit,
    );
  }

  /** Finds the groundings that hold this atom and would be violated if it had this value, each once. */
  around(
    head: number,
    relation: number,
    tail: number,
    value: boolean,
    onCount: CountVisitor,
    visit?: MatchVisitor,
  ): void {
    const { world } = this;
    const occurrences = (value ? this.inBodies : this.inHeads)[relation];
    if (occurrences.length === 0) return;
    if (world.isTrue(head, relation, tail) !== value) {
      if (value) world.suppose(head, relation, tail);
      else world.hide(head, forward(relation), tail);
    }
    for (let i = 0; i < occurrences.length; i++) {
      const { clause, atom, join } = occurrences[i];
      if (!join.bindAtom(atom, head, tail)) continue;
      this.clause = clause;
      this.running = join;
      const count = join.run(visit);
      if (count > 0) onCount(clause, count);
      if (!this.running) break;
    }
    world.restore();
  }

  /** Ends the current `around`. For a visitor to call. */
  stop(): void {
    this.running?.stop();
    this.running = undefined;
  }

  /** A grounding that holds the atom at several places of one side is credited to the first. */
  private indexSide(index: number, side: SlotAtom[], occurrences: Occurrence[][]): void {
    const clause = this.clauses[index];
    side.forEach((atom, position) => {
      if (atom.relation === EQUALS) return;
      const others = (atoms: SlotAtom[]): SlotAtom[] => (atoms === side ? atoms.toSpliced(position, 1) : atoms);
      const earlier = side.slice(0, position).filter((other) => other.relation === atom.relation);
      const pattern = {
        present: others(clause.body),
        absent: others(clause.head),
        apart: earlier.map((other): [SlotAtom, SlotAtom] => [other, atom]),
        given: [atom.head, atom.tail],
      };
      occurrences[atom.relation].push({ clause: index, atom, join: new Join(this.world, clause, pattern, this.meter) });
    });
  }
}
