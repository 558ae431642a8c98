// MC-SAT (Poon and Domingos 2006). Each sweep picks satisfied clauses at random, the heavier the likelier, and then draws a
// world that keeps them all. That draw is made block by block: a connected set of atoms has its solutions listed, and one is
// chosen. Unlike SampleSAT this leaves the distribution exactly right. Unit clauses need no picking: they weigh the solutions.
import { IntList } from '../../support/lists.js';
import { Marks } from '../../support/marks.js';
import type { Random } from '../../support/random.js';
import { LISTING_STEPS, SMALL_BLOCK, SMALL_NETWORK } from '../constants.js';
import type { Sampler } from './gibbs.js';
import type { GroundState } from './ground-state.js';

/** A block's size is drawn from these. Large ones jump between far solutions, where constraints leave few. */
const BLOCK_SIZES = [4, 4, 8, 30];

export class McSat implements Sampler {
  private readonly kept: Uint8Array;
  /** Atoms that may not move, or that this sweep has already put in a block. */
  private readonly taken: Uint8Array;
  private readonly biases: Float64Array;
  private readonly chances: Float64Array;
  private readonly block = new IntList();
  private readonly inBlock: Marks;
  private readonly places: Int32Array;
  private readonly seen: Marks;
  /** By place in the block: the clauses that end there, each as a mask of its atoms and the one setting that falsifies it. */
  private readonly endings = Array.from({ length: 31 }, () => new IntList());
  private readonly listing = { steps: 0, chosen: 0, highest: 0, total: 0 };

  /** The state must satisfy its hard clauses. Its weights are read now, and again at each `reweigh`. */
  constructor(private readonly state: GroundState) {
    const atoms = state.values.length;
    this.kept = new Uint8Array(state.clauseCount);
    this.chances = new Float64Array(state.clauseCount);
    this.taken = new Uint8Array(atoms);
    this.biases = new Float64Array(atoms);
    this.inBlock = new Marks(atoms);
    this.places = new Int32Array(atoms);
    this.seen = new Marks(state.clauseCount);
    this.reweigh();
  }

  reweigh(): void {
    const { weights, hardness, network } = this.state;
    const { starts, literals } = network;
    this.biases.fill(0);
    weights.forEach((weight, clause) => {
      const isUnit = starts[clause + 1] - starts[clause] === 1;
      this.chances[clause] = hardness[clause] > 0 ? 1 : isUnit ? 0 : -Math.expm1(-Math.abs(weight));
      if (isUnit) this.biases[literals[starts[clause]] >> 1] += literals[starts[clause]] & 1 ? weight : -weight;
    });
  }

  sweep(random: Random, sums?: Float64Array): void {
    const { state, taken, block } = this;
    this.pick(random);
    for (const seed of random.permutation(taken.length)) {
      if (taken[seed] === 1) continue;
      this.grow(seed, random.pick(BLOCK_SIZES));
      if (this.resample(0, block.size, random)) continue;
      for (let from = 0; from < block.size; from += SMALL_BLOCK)
        this.resample(from, Math.min(block.size, from + SMALL_BLOCK), random);
    }
    if (sums) for (let atom = 0; atom < taken.length; atom++) sums[atom] += state.values[atom];
  }

  /** A false clause of negative weight is kept false, which fixes all its atoms. */
  private pick(random: Random): void {
    const { kept, chances, taken } = this;
    const { weights, hardness, trueCounts, network } = this.state;
    taken.fill(0);
    for (let clause = 0; clause < kept.length; clause++) {
      const isNegative = weights[clause] < 0 && hardness[clause] === 0;
      const isPicked =
        chances[clause] > 0 && (trueCounts[clause] === 0) === isNegative && random.next() < chances[clause];
      kept[clause] = isPicked && !isNegative ? 1 : 0;
      if (!isPicked || !isNegative) continue;
      for (let at = network.starts[clause]; at < network.starts[clause + 1]; at++) taken[network.literals[at] >> 1] = 1;
    }
  }

  private grow(seed: number, size: number): void {
    const { block, taken, kept } = this;
    const { occurrences, network } = this.state;
    block.clear();
    block.push(seed);
    taken[seed] = 1;
    for (let next = 0; next < block.size; next++) {
      const atom = block.items[next];
      for (let i = occurrences.starts[atom]; i < occurrences.starts[atom + 1]; i++) {
        const clause = occurrences.items[i] >> 1;
        if (kept[clause] === 0) continue;
        for (let at = network.starts[clause]; at < network.starts[clause + 1]; at++) {
          if (block.size === size) return;
          const other = network.literals[at] >> 1;
          if (taken[other] === 0) block.push(other);
          taken[other] = 1;
        }
      }
    }
  }

  /** Resamples a stretch of the block. Returns false if it has too many solutions to list. */
  private resample(from: number, to: number, random: Random): boolean {
    const { state, kept, seen, inBlock, places, endings, listing } = this;
    const { occurrences, network, values } = state;
    const atoms = this.block.items;
    seen.clear();
    inBlock.clear();
    for (let place = 0; place < to - from; place++) {
      inBlock.add(atoms[from + place]);
      places[atoms[from + place]] = place;
      endings[place].clear();
    }
    for (let own = from; own < to; own++) {
      for (let i = occurrences.starts[atoms[own]]; i < occurrences.starts[atoms[own] + 1]; i++) {
        const clause = occurrences.items[i] >> 1;
        if (kept[clause] === 0 || !seen.add(clause)) continue;
        let mask = 0;
        let falsifying = 0;
        for (let at = network.starts[clause]; at < network.starts[clause + 1] && mask >= 0; at++) {
          const literal = network.literals[at];
          if (inBlock.has(literal >> 1)) {
            mask |= 1 << places[literal >> 1];
            falsifying |= (~literal & 1) << places[literal >> 1];
          } else if (values[literal >> 1] === (literal & 1)) mask = -1;
        }
        if (mask < 0) continue;
        endings[31 - Math.clz32(mask)].push(mask);
        endings[31 - Math.clz32(mask)].push(falsifying);
      }
    }
    listing.steps = values.length <= SMALL_NETWORK ? LISTING_STEPS.smallNetwork : LISTING_STEPS.largeNetwork;
    listing.highest = -Infinity;
    listing.total = 0;
    this.list(from, to - from, 0, 0, 0, random);
    if (listing.steps < 0) return false;
    for (let own = from; own < to; own++)
      if (values[atoms[own]] !== ((listing.chosen >> (own - from)) & 1)) state.flip(atoms[own]);
    return true;
  }

  private list(from: number, size: number, place: number, world: number, score: number, random: Random): void {
    const { listing } = this;
    if (--listing.steps < 0) return;
    if (place === size) {
      if (score > listing.highest) listing.total *= Math.exp(listing.highest - (listing.highest = score));
      const weight = Math.exp(score - listing.highest);
      if (random.next() * (listing.total += weight) < weight) listing.chosen = world;
      return;
    }
    const { items, size: count } = this.endings[place];
    for (let value = 0; value < 2; value++) {
      const next = world | (value << place);
      let i = 0;
      while (i < count && (next & items[i]) !== items[i + 1]) i += 2;
      if (i === count)
        this.list(from, size, place + 1, next, score + value * this.biases[this.block.items[from + place]], random);
    }
  }
}
