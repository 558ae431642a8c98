import { grown, IntList } from '../../support/lists.js';
import { type Family, Summary } from './layout.js';

/**
 * What fired for one query: the one record that ranking, training and explaining all read. Candidates have dense slots,
 * and the query's own entity has slot 0. A run is one rule, or one body of rules with constants, with an entry for each
 * candidate that it reached.
 */
export class Firings {
  readonly candidates = new IntList();
  /** `Summary.PerCandidate` numbers for each slot, and the same memory as integers. */
  summaries = new Float32Array(256 * Summary.PerCandidate);
  summaryBits = new Int32Array(this.summaries.buffer);

  readonly families = new IntList();
  /** A listed rule's number; for the other families, the group of the constant's edges. */
  readonly rules = new IntList();
  /** Run `i` has the entries from `bounds[i]` to `bounds[i + 1]`. */
  readonly bounds = new IntList();
  entrySlots: Int32Array = new Int32Array(1024);
  /** A listed rule's number of groundings; for the other families, the confidence. */
  entryValues: Float32Array = new Float32Array(1024);
  entryCount = 0;
  /** The runs of listed rules come first. */
  listedRuns = 0;

  /** One more than each entity's slot; 0 when it has none. */
  private readonly slots: Int32Array;

  constructor(entityCount: number) {
    this.slots = new Int32Array(entityCount);
  }

  get runCount(): number {
    return this.rules.size;
  }

  reset(source: number): void {
    const { candidates, slots } = this;
    for (let i = 0; i < candidates.size; i++) slots[candidates.items[i]] = 0;
    this.summaries.fill(0, 0, candidates.size * Summary.PerCandidate);
    for (const list of [candidates, this.families, this.rules, this.bounds]) list.clear();
    this.bounds.push((this.entryCount = 0));
    this.admit(source);
  }

  /** The entity's slot, or -1. */
  slotOf(entity: number): number {
    return this.slots[entity] - 1;
  }

  /** The entity's slot, which is made if new. */
  admit(entity: number): number {
    const slot = this.slots[entity] - 1;
    return slot >= 0 ? slot : this.open(entity);
  }

  /** Whether a listed rule reached the slot. */
  isListed(slot: number): boolean {
    return this.entrySlots.subarray(0, this.bounds.items[this.listedRuns]).includes(slot);
  }

  /** Makes room for a run of up to this many entries. */
  reserve(entries: number): void {
    if (this.entryCount + entries <= this.entrySlots.length) return;
    this.entrySlots = grown(this.entrySlots, this.entryCount + entries);
    this.entryValues = grown(this.entryValues, this.entryCount + entries);
  }

  add(family: Family, entity: number, value: number, confidence: number): void {
    const slot = this.admit(entity);
    this.entrySlots[this.entryCount] = slot;
    this.entryValues[this.entryCount++] = value;
    const { summaries } = this;
    const at = slot * Summary.PerCandidate + family * Summary.PerFamily;
    summaries[at + Summary.Sum] += confidence;
    if (confidence <= summaries[at + 2]) return;
    if (confidence <= summaries[at + 1]) summaries[at + 2] = confidence;
    else {
      summaries[at + 2] = summaries[at + 1];
      if (confidence <= summaries[at]) summaries[at + 1] = confidence;
      else {
        summaries[at + 1] = summaries[at];
        summaries[at] = confidence;
      }
    }
  }

  /** Closes the run of the entries added since the last one, unless there are none. */
  endRun(family: Family, rule: number): void {
    if (this.bounds.items[this.runCount] === this.entryCount) return;
    this.families.push(family);
    this.rules.push(rule);
    this.bounds.push(this.entryCount);
  }

  /** Replaces each sum by its square root, which keeps it on the scale of the other features. */
  close(): void {
    const { summaries } = this;
    for (let at = Summary.Sum, end = this.candidates.size * Summary.PerCandidate; at < end; at += Summary.PerFamily) {
      if (summaries[at] !== 0) summaries[at] = Math.sqrt(summaries[at]);
    }
  }

  private open(entity: number): number {
    this.candidates.push(entity);
    const count = (this.slots[entity] = this.candidates.size);
    if (count * Summary.PerCandidate > this.summaries.length) {
      this.summaries = grown(this.summaries, count * Summary.PerCandidate);
      this.summaryBits = new Int32Array(this.summaries.buffer);
    }
    return count - 1;
  }
}
