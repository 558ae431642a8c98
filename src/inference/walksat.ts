// Weighted WalkSAT (Kautz, Selman and Jiang 1996). Flipping any atom of a violated grounding repairs it, so the search
// draws one and flips its cheapest atom, or now and then a random one to leave a local minimum.
import { IntList } from '../support/lists.js';
import type { Step } from '../support/progress.js';
import type { Random } from '../support/random.js';
import { FlipLog } from './flip-log.js';
import type { SearchState } from './search-state.js';

export interface WalkSettings {
  /** Steps in each try. */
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

class Walk {
  private flips = 0;
  private trace: TracePoint[] = [];
  private traceEvery = 1;
  private bestCost: number;
  private bestHardViolations: number;
  private readonly sinceBest = new FlipLog();
  private readonly sinceStart = new FlipLog();
  private readonly atoms = new IntList();

  constructor(
    private readonly state: SearchState,
    private readonly settings: WalkSettings,
    private readonly random: Random,
    private readonly progress?: Step,
  ) {
    this.bestCost = state.cost;
    this.bestHardViolations = state.hardViolations;
    this.mark();
  }

  /** One try. Returns whether another could do better. */
  search(): boolean {
    const { state, settings, random, atoms } = this;
    const startWork = state.work;
    let reported = 0;
    for (let step = 0; step < settings.flips && state.repairable > 0; step++) {
      const spent = (state.work - startWork) / settings.work;
      if (spent >= 1) break;
      if (step % PROGRESS_EVERY === 0) {
        if (settings.expired?.()) return false;
        const done = Math.max(step / settings.flips, spent);
        this.progress?.advance((done - reported) / (settings.restarts + 1));
        reported = done;
      }
      state.sampleViolated(random, atoms);
      if (atoms.size === 0) continue;
      const greedy = atoms.size > 1 && random.next() >= settings.noise;
      this.move(greedy ? this.cheapest() : atoms.items[random.below(atoms.size)]);
      if (++this.flips % this.traceEvery === 0) this.mark();
      this.keepIfBest();
    }
    return state.repairable > 0;
  }

  restart(): void {
    for (const atom of this.sinceStart.difference()) this.move(atom);
  }

  finish(): WalkResult {
    for (const atom of this.sinceBest.difference()) this.state.flip(atom);
    return { flips: this.flips, trace: [...this.trace, this.point()] };
  }

  /** Ties are broken uniformly. */
  private cheapest(): number {
    let best = -1;
    let bestCost = Infinity;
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

  private move(atom: number): void {
    this.state.flip(atom);
    this.sinceBest.record(atom);
    this.sinceStart.record(atom);
  }

  /** A world with nothing left to repair is optimal, whatever rounding has done to its cost. */
  private keepIfBest(): void {
    const { cost, hardViolations, repairable } = this.state;
    const cheaper = hardViolations === this.bestHardViolations && cost < this.bestCost - TOLERANCE;
    if (!cheaper && hardViolations >= this.bestHardViolations && repairable > 0) return;
    this.bestCost = cost;
    this.bestHardViolations = hardViolations;
    this.sinceBest.clear();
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
