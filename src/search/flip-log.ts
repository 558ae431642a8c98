import { grown, IntList } from '../support/lists.js';

/** The atoms flipped since some state. It holds each atom once, so it never outgrows the atoms. */
export class FlipLog {
  private readonly atoms = new IntList();
  /** 0: not listed. 1: flipped an odd number of times. 2: an even number. */
  private parities = new Uint8Array(64);

  record(atom: number): void {
    if (atom >= this.parities.length) this.parities = grown(this.parities, atom + 1);
    if (this.parities[atom] === 0) this.atoms.push(atom);
    this.parities[atom] = this.parities[atom] === 1 ? 2 : 1;
  }

  /** The flips that lead back to that state, latest first. */
  difference(): Int32Array {
    const changed = this.atoms.view().filter((atom) => this.parities[atom] === 1);
    return changed.reverse();
  }

  /** Makes the present state the one to go back to. */
  clear(): void {
    for (let i = 0; i < this.atoms.size; i++) this.parities[this.atoms.items[i]] = 0;
    this.atoms.clear();
  }
}
