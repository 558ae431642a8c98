import { forward, isBackward, relationOf } from '../graph/direction.js';
import type { World } from '../graph/world.js';
import { type Clause, emptyGrounding, type SlotAtom } from './clause.js';
import { type JoinPattern, type JoinStep, Operation, planJoin, type Rival } from './join-plan.js';

/** Called with the slots of each match. The array is reused, and the world must not change meanwhile. */
export type MatchVisitor = (slots: Int32Array) => void;

/** Counts the rows that joins try, which is the unit of every work budget. */
export class WorkMeter {
  rows = 0;
  /** A join that passes this many rows throws `OutOfWork`. */
  limit = Infinity;
}

export class OutOfWork extends Error {}

const FEWEST_OF_A_HUB = 64;

/** A planned depth-first join of one pattern against a world. */
export class Join {
  /** Fill the pattern's given slots here before `run`. */
  readonly slots: Int32Array;
  private readonly plan: JoinStep[];
  private visit: MatchVisitor | undefined = undefined;
  private matches = 0;
  private stopped = false;

  constructor(
    private readonly world: World,
    clause: Clause,
    pattern: JoinPattern,
    private readonly meter = new WorkMeter(),
    private readonly firstConstant = clause.variableCount,
  ) {
    this.slots = emptyGrounding(clause);
    this.plan = planJoin(clause, pattern, world.evidence);
  }

  /** Fills one given slot. Returns false if it is a constant that differs. */
  bind(slot: number, entity: number): boolean {
    if (slot >= this.firstConstant) return this.slots[slot] === entity;
    this.slots[slot] = entity;
    return true;
  }

  /** Fills the slots of a given atom. Returns false if a constant or a repeated variable does not fit. */
  bindAtom(atom: SlotAtom, head: number, tail: number): boolean {
    return (atom.head !== atom.tail || head === tail) && this.bind(atom.head, head) && this.bind(atom.tail, tail);
  }

  /** Returns the number of matches. */
  run(visit?: MatchVisitor): number {
    this.visit = visit;
    this.matches = 0;
    this.stopped = false;
    this.descend(this.plan, 0);
    return this.matches;
  }

  /** Ends the current run. For a visitor to call. */
  stop(): void {
    this.stopped = true;
  }

  private descend(plan: JoinStep[], depth: number): void {
    const { slots, world } = this;
    if (this.stopped) return;
    if (++this.meter.rows > this.meter.limit) throw new OutOfWork();
    for (; depth < plan.length; depth++) {
      const step = plan[depth];
      const first = slots[step.first];
      const second = slots[step.second];
      switch (step.operation) {
        case Operation.RequireTrue:
          if (!world.isTrue(first, step.relation, second)) return;
          break;
        case Operation.RequireFalse:
          if (world.isTrue(first, step.relation, second)) return;
          break;
        case Operation.RequireEqual:
          if (first !== second) return;
          break;
        case Operation.RequireDifferent:
          if (first === second) return;
          break;
        case Operation.RequireOtherPair:
          if (first === slots[step.third] && second === slots[step.fourth]) return;
          break;
        case Operation.Copy:
          slots[step.second] = first;
          break;
        case Operation.Expand:
          return this.expand(plan, depth);
        case Operation.Scan:
          return this.scan(plan, depth);
        case Operation.Enumerate:
          for (let entity = 0; entity < world.evidence.entityCount && !this.stopped; entity++) {
            slots[step.first] = entity;
            this.descend(plan, depth + 1);
          }
          return;
      }
    }
    this.matches++;
    this.visit?.(slots);
  }

  private expand(plan: JoinStep[], depth: number): void {
    const { slots, world } = this;
    const step = plan[depth];
    const source = slots[step.first];
    const { evidence, overlay } = world;
    const edited = relationOf(step.relation) === world.editedRelation;
    const isBack = isBackward(step.relation);
    const group = evidence.group(source, step.relation);
    if (group >= 0) {
      const rival =
        evidence.groupSize(group) > FEWEST_OF_A_HUB
          ? this.narrowest(step.rivals, evidence.groupSize(group) / 2)
          : undefined;
      if (rival) return this.expand(rival.plan(), depth);
      for (let edge = evidence.firstEdge(group), end = evidence.firstEdge(group + 1); edge < end; edge++) {
        const target = (slots[step.second] = evidence.targets[edge]);
        if (edited && world.hidesEdge(source, step.relation, target)) continue;
        this.descend(plan, depth + 1);
        if (this.stopped) return;
      }
    }
    for (let link = overlay.firstLink(source, step.relation); link >= 0; link = overlay.nextLink(link)) {
      const target = (slots[step.second] = overlay.target(link));
      if (edited && world.hidesEdge(source, step.relation, target)) continue;
      this.descend(plan, depth + 1);
    }
    if (edited && source === (isBack ? world.supposedTail : world.supposedHead)) {
      slots[step.second] = isBack ? world.supposedHead : world.supposedTail;
      this.descend(plan, depth + 1);
    }
  }

  /** The rival with the fewest rows here, if it has fewer than `most`. */
  private narrowest(rivals: Rival[], most: number): Rival | undefined {
    const { evidence, overlay } = this.world;
    let best: Rival | undefined;
    for (const rival of rivals) {
      const { first, relation } = rival.step;
      let rows = evidence.fanOut(this.slots[first], relation);
      for (
        let link = overlay.firstLink(this.slots[first], relation);
        link >= 0 && rows < most;
        link = overlay.nextLink(link)
      )
        rows++;
      if (rows >= most) continue;
      best = rival;
      most = rows;
    }
    return best;
  }

  private scan(plan: JoinStep[], depth: number): void {
    const step = plan[depth];
    const { slots, world } = this;
    const { overlay } = world;
    const edited = step.relation === world.editedRelation;
    const take = (head: number, tail: number): void => {
      if ((step.first === step.second && head !== tail) || (edited && world.isHidden(head, tail))) return;
      slots[step.first] = head;
      slots[step.second] = tail;
      this.descend(plan, depth + 1);
    };
    world.evidence.forEachEdge(forward(step.relation), take);
    for (let link = overlay.firstLinkOfRelation(step.relation); link >= 0; link = overlay.nextLink(link)) {
      take(overlay.head(overlay.target(link)), overlay.tail(overlay.target(link)));
    }
    if (edited && world.supposedHead >= 0) take(world.supposedHead, world.supposedTail);
  }
}
