import { HARD_SHARE, HARD_WEIGHT } from '../../search/constants.js';
import { IndexSet } from '../../support/index-set.js';
import { accumulate, type IntList } from '../../support/lists.js';
import type { Random } from '../../support/random.js';
import type { SparseVector } from '../../support/sparse-vector.js';
import type { GroundNetwork } from '../counting/grounder.js';
import { clauseWeights, costOf, type Mln } from '../language/mln.js';
import type { ProgramState } from './program-state.js';

/** For each key, a run of items. */
interface Runs {
  starts: Int32Array;
  items: Int32Array;
}

function runsOf(keyCount: number, itemCount: number, each: (put: (key: number, item: number) => void) => void): Runs {
  const runs = { starts: new Int32Array(keyCount + 1), items: new Int32Array(itemCount) };
  each((key) => runs.starts[key + 1]++);
  accumulate(runs.starts);
  const next = runs.starts.slice();
  each((key, item) => (runs.items[next[key]++] = item));
  return runs;
}

/** Search over a plain ground network. Every atom starts false. */
export class GroundState implements ProgramState {
  cost = 0;
  hardViolations = 0;
  work = 0;
  readonly ids: Float64Array;
  readonly values: Uint8Array;
  readonly clauseCount: number;
  /** By ground clause: its summed soft weight, how many hard groundings it stands for, and its true literals. */
  readonly weights: Float64Array;
  readonly hardness: Float64Array;
  readonly trueCounts: Int32Array;
  /** By atom: twice a ground clause, plus 1 if the atom is positive in it. */
  readonly occurrences: Runs;
  private origins: Runs | undefined = undefined;
  private readonly soft: IndexSet;
  private readonly hard: IndexSet;
  private readonly recent: IndexSet;
  private isFocused = false;

  constructor(
    readonly mln: Mln,
    readonly network: GroundNetwork,
  ) {
    const { atoms, starts, literals } = network;
    const count = (this.clauseCount = starts.length - 1);
    this.ids = atoms;
    this.values = new Uint8Array(atoms.length);
    [this.weights, this.hardness] = [new Float64Array(count), new Float64Array(count)];
    [this.soft, this.hard, this.recent] = [new IndexSet(count), new IndexSet(count), new IndexSet(count)];
    this.trueCounts = new Int32Array(count);
    this.occurrences = runsOf(atoms.length, literals.length, (put) => {
      for (let clause = 0; clause < count; clause++) {
        for (let at = starts[clause]; at < starts[clause + 1]; at++)
          put(literals[at] >> 1, 2 * clause + (literals[at] & 1));
      }
    });
    for (const occurrence of this.occurrences.items) this.trueCounts[occurrence >> 1] += 1 - (occurrence & 1);
    this.reweigh(clauseWeights(mln));
  }

  get repairable(): number {
    return this.soft.size + this.hard.size;
  }

  get repairableHard(): Int32Array {
    return this.hard.members.subarray(0, this.hard.size);
  }

  reweigh(weights: Float64Array): void {
    const { origins } = this.network;
    this.weights.fill(0);
    this.hardness.fill(0);
    for (let at = 0; at < origins.length; at += 3) {
      const weight = weights[origins[at + 1]];
      if (weight === Infinity) this.hardness[origins[at]] += origins[at + 2];
      else this.weights[origins[at]] += weight * origins[at + 2];
    }
    this.isFocused = false;
    this.soft.size = this.hard.size = this.recent.size = 0;
    for (let clause = 0; clause < this.clauseCount; clause++) this.file(clause);
    Object.assign(this, costOf(this.mln, weights, this.falseCounts()));
  }

  falseCounts(): Float64Array {
    const { origins, fixedFalse } = this.network;
    const { trueCounts } = this;
    const counts = fixedFalse.slice();
    for (let at = 0; at < origins.length; at += 3)
      if (trueCounts[origins[at]] === 0) counts[origins[at + 1]] += origins[at + 2];
    return counts;
  }

  flipCounts(atom: number, scale: number, into: SparseVector): void {
    const { origins } = this.network;
    const runs = (this.origins ??= runsOf(this.clauseCount, origins.length / 3, (put) => {
      for (let at = 0; at < origins.length; at += 3) put(origins[at], at);
    }));
    const { starts, items } = this.occurrences;
    for (let i = starts[atom]; i < starts[atom + 1]; i++) {
      const [clause, change] = [items[i] >> 1, this.changeOf(items[i], atom)];
      for (let j = runs.starts[clause]; change !== 0 && j < runs.starts[clause + 1]; j++) {
        into.add(origins[runs.items[j] + 1], scale * change * origins[runs.items[j] + 2]);
      }
    }
  }

  sampleViolated(random: Random, atoms: IntList, turn = -1): void {
    const { soft, hard, recent, values } = this;
    const { starts, literals } = this.network;
    const drawHard = hard.size > 0 && (soft.size === 0 || random.next() < HARD_SHARE);
    const set = recent.size > 0 ? recent : drawHard ? hard : soft;
    const clause =
      turn < 0
        ? set.members[random.below(set.size)]
        : turn < soft.size
          ? soft.members[turn]
          : hard.members[turn - soft.size];
    atoms.clear();
    this.work++;
    // A clause of negative weight is violated by its true literals.
    for (let at = starts[clause]; at < starts[clause + 1]; at++) {
      if (this.trueCounts[clause] === 0 || values[literals[at] >> 1] === (literals[at] & 1))
        atoms.push(literals[at] >> 1);
    }
  }

  focus(): void {
    this.isFocused = true;
    this.recent.size = 0;
  }

  flipCost(atom: number): number {
    const { starts, items } = this.occurrences;
    let [soft, hard] = [0, 0];
    for (let i = starts[atom]; i < starts[atom + 1]; i++) {
      const change = this.changeOf(items[i], atom);
      if (change === 0) continue;
      soft += change * this.weights[items[i] >> 1];
      hard += change * this.hardness[items[i] >> 1];
    }
    this.work += 1 + (starts[atom + 1] - starts[atom]) / 8;
    return soft + HARD_WEIGHT * hard;
  }

  flip(atom: number): void {
    const { starts, items } = this.occurrences;
    for (let i = starts[atom]; i < starts[atom + 1]; i++) {
      const clause = items[i] >> 1;
      const change = this.changeOf(items[i], atom);
      this.trueCounts[clause] += (items[i] & 1) === this.values[atom] ? -1 : 1;
      if (change === 0) continue;
      this.cost += change * this.weights[clause];
      this.hardViolations += change * this.hardness[clause];
      this.file(clause);
    }
    this.values[atom] ^= 1;
    this.work += 1 + (starts[atom + 1] - starts[atom]) / 8;
  }

  /** 1 if flipping the atom would make this clause false, -1 if it would make it true, else 0. */
  private changeOf(occurrence: number, atom: number): number {
    const count = this.trueCounts[occurrence >> 1];
    return count === 0 ? -1 : count === 1 && (occurrence & 1) === this.values[atom] ? 1 : 0;
  }

  private file(clause: number): void {
    const isHard = this.hardness[clause] > 0;
    const weight = this.weights[clause];
    const isViolated = this.trueCounts[clause] === 0 ? isHard || weight > 0 : !isHard && weight < 0;
    (isHard ? this.hard : this.soft).set(clause, isViolated);
    if (this.isFocused) this.recent.set(clause, isViolated);
  }
}
