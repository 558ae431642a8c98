import { grown } from '../../support/lists.js';
import { TupleSet } from '../../support/tuple-set.js';

/** For each triple of integers, the number of distinct head facts that witnessed it. A fact's witnesses come together. */
export class Tally {
  private readonly keys = new TupleSet(3);
  private counts = new Int32Array(16);
  private lastFacts = new Int32Array(16);
  private fact = 0;

  nextFact(): void {
    this.fact++;
  }

  witness(a: number, b: number, c: number): void {
    const { keys } = this;
    keys.key[0] = a;
    keys.key[1] = b;
    keys.key[2] = c;
    const id = keys.add();
    if (id === this.counts.length) {
      this.counts = grown(this.counts, id + 1);
      this.lastFacts = grown(this.lastFacts, id + 1);
    }
    if (this.lastFacts[id] === this.fact) return;
    this.lastFacts[id] = this.fact;
    this.counts[id]++;
  }

  atLeast(minimum: number): { key: [number, number, number]; count: number }[] {
    const { keys, counts } = this;
    const found: { key: [number, number, number]; count: number }[] = [];
    for (let id = 0; id < keys.size; id++) {
      if (counts[id] >= minimum)
        found.push({ key: [keys.at(id, 0), keys.at(id, 1), keys.at(id, 2)], count: counts[id] });
    }
    return found;
  }
}
