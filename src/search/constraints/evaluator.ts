// The one place that says what a fact would break, whether the constraint came from the schema, a shape, a rule or the data.
import type { FactIds } from '../../graph/fact-list.js';
import type { Fact } from '../../graph/vocabulary.js';
import type { World } from '../../graph/world.js';
import type { WeightedClause } from '../../rules/clause.js';
import { OutOfWork, type WorkMeter } from '../../rules/join.js';
import { FlipGain } from '../sparse/flip-gain.js';
import { Violations } from '../sparse/violations.js';
import { InputError } from '../../support/errors.js';

/** Facts that together break a constraint. */
export interface Violation {
  constraint: string;
  facts: Fact[];
  because: string;
  /** For a constraint that was learned: in how many cases it holds, and of how many. */
  learned?: { holds: number; cases: number };
}

/** `fact` is the one that is being checked, if any. */
export type Test = (slots: Int32Array, fact?: FactIds) => boolean;

export interface Constraint extends WeightedClause {
  /** In words, or as it is written in a rule file. */
  origin: string;
  /** For what no clause can say: a grounding that violates the clause breaks the constraint only if this holds too. */
  test?: (world: World, meter: WorkMeter) => Test;
  /** Groundings with one `key` are one violation. */
  describe: (slots: Int32Array) => Violation & { key: string };
}

export interface Grounding {
  constraint: Constraint;
  slots: Int32Array;
}

/** The steps of a join that keeping a grounding counts as, for each of its atoms. */
const STEPS_TO_KEEP = 40;

export class Evaluator {
  private readonly violations: Violations;
  private readonly gain: FlipGain;
  private readonly weights: Float64Array;
  private readonly tests: (Test | undefined)[];

  /** `budget` is in steps of a join, for all questions together. */
  constructor(
    readonly world: World,
    readonly constraints: readonly Constraint[],
    private readonly budget = Infinity,
  ) {
    this.violations = new Violations(world, constraints);
    this.gain = new FlipGain(this.violations);
    this.weights = Float64Array.from(constraints, ({ weight }) => weight);
    this.tests = constraints.map(({ test }) => test?.(world, this.violations.meter));
    this.renewBudget();
  }

  renewBudget(): void {
    const { meter } = this.violations;
    meter.limit = meter.rows + this.budget;
  }

  /** What a fact breaks, or would break if it were added, in the order of the constraints. */
  breachesOf(fact: FactIds, most = Infinity): Grounding[] {
    const { violations } = this;
    const found: Grounding[] = [];
    const visit = (slots: Int32Array): void => {
      if (this.tests[violations.clause]?.(slots, fact) === false) return;
      if (found.push({ constraint: this.constraints[violations.clause], slots: slots.slice() }) >= most)
        violations.stop();
    };
    this.withinBudget(() => violations.around(...fact, true, ignore, visit));
    return found;
  }

  /** Visits what the world breaks as it is. The slots are reused. */
  forEachBreach(visit: (constraint: Constraint, slots: Int32Array) => void, only?: (own: Constraint) => boolean): void {
    this.constraints.forEach((constraint, i) => {
      if (only?.(constraint) === false) return;
      this.withinBudget(() =>
        this.violations.all(i, (slots) => this.tests[i]?.(slots) !== false && visit(constraint, slots)),
      );
    });
  }

  /** The distinct violations among some groundings, or in the whole world. */
  describe(groundings?: Grounding[]): Violation[] {
    const found = new Map<string, Violation>();
    const note = (constraint: Constraint, slots: Int32Array): void => {
      const { key, ...violation } = constraint.describe(slots);
      this.violations.meter.rows += STEPS_TO_KEEP * constraint.body.length;
      if (!found.has(key)) found.set(key, violation);
    };
    if (groundings) for (const { constraint, slots } of groundings) note(constraint, slots);
    else this.forEachBreach(note);
    return [...found.values()];
  }

  /** The weight of soft clauses that is saved by having the fact true. */
  gainOf(fact: FactIds): number {
    return this.withinBudget(() => this.gain.weighed(...fact, this.weights));
  }

  private withinBudget<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof OutOfWork)) throw error;
      this.world.restore();
      throw new InputError(
        `the constraints need more than ${Math.round(this.budget / 1e6)} million steps on this graph, and ran out at "${this.constraints[this.violations.clause].origin}"`,
        'Narrow or remove that constraint, leave the schema out with --no-schema, or raise --constraint-work.',
      );
    }
  }
}

function ignore(): void {}
