import { grown } from '../support/lists.js';
import { TupleSet } from '../support/tuple-set.js';
import { backward, type Directed, forward } from './direction.js';

/** The source under which all of a relation's atoms are listed. */
const ANY_SOURCE = -1;
/** An atom has a link in its head's list, its tail's list and its relation's list. */
const LINKS = 3;

/**
 * Atoms outside the evidence, with dense ids given on first mention. Each is false until flipped. The true ones are
 * kept in doubly linked lists by entity and directed relation, so a flip is O(1) and joins can walk them.
 */
export class Overlay {
  private readonly atoms = new TupleSet(3);
  private readonly lists = new TupleSet(2);
  private readonly trueCounts: Int32Array;
  private values = new Uint8Array(16);
  /** Each list's first link plus one. */
  private firsts = new Int32Array(16);
  private nexts = new Int32Array(48);
  private previous = new Int32Array(48);
  private linkTargets = new Int32Array(48);

  constructor(relationCount: number) {
    this.trueCounts = new Int32Array(relationCount);
  }

  get atomCount(): number {
    return this.atoms.size;
  }

  get bytes(): number {
    return this.atoms.bytes + this.lists.bytes + this.firsts.byteLength + 3 * this.nexts.byteLength;
  }

  /** The atom's id, which is made if new. */
  atom(head: number, relation: number, tail: number): number {
    this.setKey(head, relation, tail);
    const atom = this.atoms.add();
    if (atom === this.values.length) {
      this.values = grown(this.values, atom + 1);
      const links = LINKS * this.values.length;
      this.nexts = grown(this.nexts, links);
      this.previous = grown(this.previous, links);
      this.linkTargets = grown(this.linkTargets, links);
    }
    return atom;
  }

  /** The atom's id, or -1 if it was never mentioned. */
  find(head: number, relation: number, tail: number): number {
    this.setKey(head, relation, tail);
    return this.atoms.find();
  }

  head(atom: number): number {
    return this.atoms.at(atom, 0);
  }

  relation(atom: number): number {
    return this.atoms.at(atom, 1);
  }

  tail(atom: number): number {
    return this.atoms.at(atom, 2);
  }

  value(atom: number): boolean {
    return this.values[atom] === 1;
  }

  has(head: number, relation: number, tail: number): boolean {
    if (this.trueCounts[relation] === 0) return false;
    const atom = this.find(head, relation, tail);
    return atom >= 0 && this.values[atom] === 1;
  }

  trueCount(relation: number): number {
    return this.trueCounts[relation];
  }

  flip(atom: number): void {
    const head = this.head(atom);
    const relation = this.relation(atom);
    const tail = this.tail(atom);
    const on = (this.values[atom] ^= 1) === 1;
    this.trueCounts[relation] += on ? 1 : -1;
    this.relink(LINKS * atom, on, head, forward(relation), tail);
    this.relink(LINKS * atom + 1, on, tail, backward(relation), head);
    this.relink(LINKS * atom + 2, on, ANY_SOURCE, forward(relation), atom);
  }

  /** The first link to a true atom that leaves `source` by `directed`, or -1. */
  firstLink(source: number, directed: Directed): number {
    if (this.trueCounts[directed >> 1] === 0) return -1;
    this.lists.key[0] = source;
    this.lists.key[1] = directed;
    const list = this.lists.find();
    return list < 0 ? -1 : this.firsts[list] - 1;
  }

  /** The first link of a list whose targets are the relation's true atoms, or -1. */
  firstLinkOfRelation(relation: number): number {
    return this.firstLink(ANY_SOURCE, forward(relation));
  }

  nextLink(link: number): number {
    return this.nexts[link];
  }

  target(link: number): number {
    return this.linkTargets[link];
  }

  private setKey(head: number, relation: number, tail: number): void {
    const { key } = this.atoms;
    key[0] = head;
    key[1] = relation;
    key[2] = tail;
  }

  private relink(link: number, insert: boolean, source: number, directed: Directed, target: number): void {
    this.lists.key[0] = source;
    this.lists.key[1] = directed;
    const list = this.lists.add();
    if (list === this.firsts.length) this.firsts = grown(this.firsts, list + 1);
    const { firsts, nexts, previous } = this;
    if (insert) {
      const next = firsts[list] - 1;
      nexts[link] = next;
      previous[link] = -1;
      if (next >= 0) previous[next] = link;
      firsts[list] = link + 1;
      this.linkTargets[link] = target;
      return;
    }
    if (previous[link] >= 0) nexts[previous[link]] = nexts[link];
    else firsts[list] = nexts[link] + 1;
    if (nexts[link] >= 0) previous[nexts[link]] = previous[link];
  }
}
