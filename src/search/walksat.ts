// Weighted WalkSAT (Kautz, Selman and Jiang 1996). Flipping any atom of a violated grounding repairs it, so the search
// draws one and flips its cheapest atom, or now and then a random one to leave a local minimum.
//
// A plain walk must flip even where every choice costs more. In a large problem whose best world still violates many
// groundings, that harm piles up faster than the gains, and the walk never beats its start. So a try first descends,
// making only flips that cost nothing, and then walks in excursions: each follows the groundings that it has just
// broken, and is undone unless it gets back to the cost that it left.
//
// Where only a joint move helps, as with atoms that hard clauses tie together, such a walk keeps turning back. So on a problem
// that can afford it some excursions are long and one-way: it flips no atom twice.
import { grown, IntList } from '../support/lists.js';
import type { Step } from '../support/progress.js';
import type { Random } from '../support/random.js';
import { LEAST_DESCENT_GAIN, MOST_IDLE, ONE_WAY, SHORTEST_EXCURSION } from './constants.js';
import { FlipLog } from './flip-log.js';
import type { SearchState } from './search-state.js';

export interface WalkSettings {
  /** Flips in each try. */
  flips: number;
  /** Counted work in each try. */
  work: number;
  /** The chance of a random flip in place of the greedy one. */
  noise: number;
  /** Further tries from the starting state. */
  restarts: number;
  /** Ends the search early when it returns true. The one setting that makes a result depend on the machine. */
  expired?: () => boolean;
}

export interface TracePoint {
  flips: number;
  cost: number;
  hardViolations: number;
  /** Violated groundings that a flip could repair. */
  violated: number;
}

export interface WalkResult {
  flips: number;
  trace: TracePoint[];
}

const TRACE_POINTS = 200;
const PROGRESS_EVERY = 256;
const TOLERANCE = 1e-9;

/** Leaves `state` at the best world found. `progress` advances by 1 over the whole search. */
export function walkSat(state: SearchState, settings: WalkSettings, random: Random, progress?: Step): WalkResult {
  const walk = new Walk(state, settings, random, progress);
  for (let attempt = 0; attempt <= settings.restarts; attempt++) {
    if (attempt > 0) walk.restart();
    if (!walk.search()) break;
  }
  return walk.finish();
}

/** Luby's sequence 1, 1, 2, 1, 1, 2, 4, …, which is within a log factor of the best fixed length. */
function luby(index: number): number {
  const size = 2 ** (32 - Math.clz32(index)) - 1;
  return index === size ? (size + 1) / 2 : luby(index - (size >> 1));
}

interface Cost {
  cost: number;
  hardViolations: number;
}

/** Negative when `a` is the better. */
function compare(a: Cost, b: Cost): number {
  return a.hardViolations - b.hardViolations || (Math.abs(a.cost - b.cost) > TOLERANCE ? a.cost - b.cost : 0);
}

class Walk {
  private flips = 0;
  private trace: TracePoint[] = [];
  private traceEvery = 1;
  private readonly best: Cost;
  private readonly sinceBest = new FlipLog();
  private readonly sinceStart = new FlipLog();
  private readonly sinceBase = new FlipLog();
  private readonly atoms = new IntList();
  /** The last round of descent in which each atom was weighed, or the last one-way excursion in which it was flipped. */
  private weighedIn = new Int32Array(64);
  private round = 0;
  private spent = { startFlips: 0, startWork: 0, checks: 0, reported: 0 };
  private expired = false;

  constructor(
    private readonly state: SearchState,
    private readonly settings: WalkSettings,
    private readonly random: Random,
    private readonly progress?: Step,
  ) {
    this.best = { cost: state.cost, hardViolations: state.hardViolations };
    this.mark();
  }

  /** One try. Returns whether another could do better. */
  search(): boolean {
    this.spent = { startFlips: this.flips, startWork: this.state.work, checks: 0, reported: 0 };
    while (this.descend());
    // An excursion that finds nothing to flip still counts, so that the search ends where caps block every repair.
    const isSmall = this.state.repairable <= ONE_WAY.mostViolations;
    for (let i = 1; i <= this.settings.flips && this.mayGoOn(); i++) {
      this.excursion(SHORTEST_EXCURSION * luby(i), false);
      if (isSmall && i % ONE_WAY.every === 0) this.excursion(ONE_WAY.shortest * luby(i / ONE_WAY.every), true);
    }
    return this.state.repairable > 0 && !this.expired;
  }

  restart(): void {
    for (const atom of this.sinceStart.difference()) this.move(atom);
  }

  finish(): WalkResult {
    for (const atom of this.sinceBest.difference()) this.state.flip(atom);
    return { flips: this.flips, trace: [...this.trace, this.point()] };
  }

  private mayGoOn(): boolean {
    const { state, settings, spent } = this;
    if (state.repairable === 0 || this.flips - spent.startFlips >= settings.flips) return false;
    const done = Math.max(
      (this.flips - spent.startFlips) / settings.flips,
      (state.work - spent.startWork) / settings.work,
    );
    if (spent.checks++ % PROGRESS_EVERY === 0) {
      this.expired = settings.expired?.() ?? false;
      this.progress?.advance((done - spent.reported) / (settings.restarts + 1));
      spent.reported = done;
    }
    return done < 1 && !this.expired;
  }

  /** One round, which weighs each atom at most once. Returns whether another is worth making. */
  private descend(): boolean {
    const { state, atoms } = this;
    const before = { cost: state.cost, hardViolations: state.hardViolations };
    this.round++;
    let turn = state.repairable;
    for (let draws = 0, idle = 0; turn > 0 && draws < this.settings.flips && this.mayGoOn(); draws++) {
      turn = Math.min(turn, state.repairable) - 1;
      state.sampleViolated(this.random, atoms, turn);
      this.dropMarked();
      for (let i = 0; i < atoms.size; i++) this.weighedIn[atoms.items[i]] = this.round;
      const atom = this.cheapest(0);
      if (atom >= 0) this.step(atom);
      // A state that only samples its groundings cannot be swept, so its round ends when draws stop finding gains.
      idle = atom >= 0 ? 0 : idle + 1;
      if (!state.focus && idle > MOST_IDLE) break;
    }
    return compare(state, { ...before, cost: before.cost * (1 - LEAST_DESCENT_GAIN) }) < 0;
  }

  /** Takes the atoms of this round off the list. */
  private dropMarked(): void {
    const { atoms } = this;
    let fresh = 0;
    for (let i = 0; i < atoms.size; i++) {
      const atom = atoms.items[i];
      if (atom >= this.weighedIn.length) this.weighedIn = grown(this.weighedIn, atom + 1);
      if (this.weighedIn[atom] !== this.round) atoms.items[fresh++] = atom;
    }
    atoms.size = fresh;
  }

  private excursion(length: number, isOneWay: boolean): void {
    const { state, random, atoms } = this;
    const base = { cost: state.cost, hardViolations: state.hardViolations };
    this.sinceBase.clear();
    state.focus?.();
    this.round++;
    for (let i = 0, last = -1; i < length && this.mayGoOn(); i++) {
      state.sampleViolated(random, atoms);
      if (isOneWay) this.dropMarked();
      // Flipping the last atom straight back is nearly always the cheapest move, and leads nowhere.
      for (let at = 0; at < atoms.size && atoms.size > 1; at++)
        if (atoms.items[at] === last) atoms.items[at] = atoms.items[--atoms.size];
      if (atoms.size === 0) continue;
      const greedy = atoms.size > 1 && random.next() >= this.settings.noise;
      last = greedy ? this.cheapest(Infinity) : atoms.items[random.below(atoms.size)];
      this.sinceBase.record(last);
      if (isOneWay) this.weighedIn[last] = this.round;
      this.step(last);
      if (compare(state, base) <= 0) return;
    }
    for (const atom of this.sinceBase.difference()) this.move(atom);
  }

  /** The listed atom whose flip costs least, ties broken uniformly; or -1 if all cost more than `most`. */
  private cheapest(most: number): number {
    let best = -1;
    let bestCost = most;
    let ties = 0;
    for (let i = 0; i < this.atoms.size; i++) {
      const cost = this.state.flipCost(this.atoms.items[i]);
      if (cost < bestCost - TOLERANCE) {
        bestCost = cost;
        ties = 0;
      }
      if (cost <= bestCost + TOLERANCE && this.random.below(++ties) === 0) best = this.atoms.items[i];
    }
    return best;
  }

  /** A world with nothing left to repair is optimal, whatever rounding has done to its cost. */
  private step(atom: number): void {
    const { state, best } = this;
    this.move(atom);
    if (++this.flips % this.traceEvery === 0) this.mark();
    if (compare(state, best) >= 0 && state.repairable > 0) return;
    best.cost = state.cost;
    best.hardViolations = state.hardViolations;
    this.sinceBest.clear();
  }

  private move(atom: number): void {
    this.state.flip(atom);
    this.sinceBest.record(atom);
    this.sinceStart.record(atom);
  }

  /** Halves the trace whenever it fills, so it stays evenly spaced however long the search runs. */
  private mark(): void {
    this.trace.push(this.point());
    if (this.trace.length <= TRACE_POINTS) return;
    this.trace = this.trace.filter((_, i) => i % 2 === 0);
    this.traceEvery *= 2;
  }

  private point(): TracePoint {
    const { cost, hardViolations, repairable } = this.state;
    return { flips: this.flips, cost: Math.max(0, Number(cost.toFixed(6))), hardViolations, violated: repairable };
  }
}
