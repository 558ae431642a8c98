import { Marks } from '../support/marks.js';
import { type Directed, isBackward, relationOf } from './direction.js';
import { FactList } from './fact-list.js';
import type { Graph } from './graph.js';
import { Overlay } from './overlay.js';

/**
 * A truth value for every atom: the evidence, plus the overlay's true atoms. One passing edit can be laid on top, to ask
 * "what if" without changing either: an atom supposed true, or some edges of one entity hidden.
 */
export class World {
  readonly overlay: Overlay;
  /** The relation of the passing edit, or -1. Joins take a slower path for this relation alone. */
  editedRelation = -1;
  /** The supposed atom's ends, or -1 while the edit hides. */
  supposedHead = -1;
  supposedTail = -1;
  hiddenCount = 0;
  private hiddenSource = -1;
  private hidesBackward = false;
  private readonly hiddenTargets: Marks;

  constructor(readonly evidence: Graph) {
    this.overlay = new Overlay(evidence.relationCount);
    this.hiddenTargets = new Marks(evidence.entityCount);
  }

  isTrue(head: number, relation: number, tail: number): boolean {
    if (relation === this.editedRelation) {
      if (head === this.supposedHead && tail === this.supposedTail) return true;
      if (this.isHidden(head, tail)) return false;
    }
    return this.evidence.has(head, relation, tail) || this.overlay.has(head, relation, tail);
  }

  /** The true atoms that leave an entity, with the supposed one. */
  neighbours(source: number, directed: Directed): number[] {
    const { overlay } = this;
    const found = [...this.evidence.neighbours(source, directed)];
    for (let link = overlay.firstLink(source, directed); link >= 0; link = overlay.nextLink(link))
      found.push(overlay.target(link));
    if (relationOf(directed) !== this.editedRelation) return found;
    const [from, to] = isBackward(directed)
      ? [this.supposedTail, this.supposedHead]
      : [this.supposedHead, this.supposedTail];
    return from === source ? [...found, to] : found.filter((target) => !this.hidesEdge(source, directed, target));
  }

  /** Whether the passing edit hides this atom of the edited relation. */
  isHidden(head: number, tail: number): boolean {
    return this.hidesBackward
      ? tail === this.hiddenSource && this.hiddenTargets.has(head)
      : head === this.hiddenSource && this.hiddenTargets.has(tail);
  }

  hidesEdge(source: number, directed: Directed, target: number): boolean {
    if (relationOf(directed) !== this.editedRelation) return false;
    return isBackward(directed) ? this.isHidden(target, source) : this.isHidden(source, target);
  }

  /** Whether the passing edit hides an edge of this entity. */
  hidesAt(entity: number): boolean {
    return this.hiddenCount > 0 && (entity === this.hiddenSource || this.hiddenTargets.has(entity));
  }

  /** Treats a false atom as true until `restore`. */
  suppose(head: number, relation: number, tail: number): void {
    this.restore();
    this.editedRelation = relation;
    this.supposedHead = head;
    this.supposedTail = tail;
  }

  /** Treats the edge as false until `restore`. Further calls with the same source and relation hide more. */
  hide(source: number, directed: Directed, target: number): void {
    this.editedRelation = relationOf(directed);
    this.hiddenSource = source;
    this.hidesBackward = isBackward(directed);
    if (this.hiddenTargets.add(target)) this.hiddenCount++;
  }

  restore(): void {
    this.editedRelation = this.supposedHead = this.supposedTail = this.hiddenSource = -1;
    this.hiddenTargets.clear();
    this.hiddenCount = 0;
  }

  /** The true atoms that are not evidence. */
  inferred(): FactList {
    const { overlay } = this;
    const facts = new FactList();
    for (let atom = 0; atom < overlay.atomCount; atom++) {
      if (overlay.value(atom)) facts.add(overlay.head(atom), overlay.relation(atom), overlay.tail(atom));
    }
    return facts;
  }
}
