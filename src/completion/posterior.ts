// The probabilities of the candidates after verdicts and constraints. `complete` takes them once, and `serve` after each verdict.
import { forward, isBackward, relationOf } from '../graph/direction.js';
import type { FactIds } from '../graph/fact-list.js';
import { FactMap } from '../graph/fact-map.js';
import type { Graph } from '../graph/graph.js';
import { groupBy } from '../support/lists.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import type { Candidate } from './candidate-pool.js';
import { MOST_CANDIDATES } from './constants.js';
import { type Closure, concludesOneAtom } from '../search/constraints/closure.js';
import type { Constraints } from './constraints/constraints.js';
import type { Evaluator } from '../search/constraints/evaluator.js';
import { marginalsUnder } from './constraints/marginals.js';
import type { Objection } from './result.js';
import type { Revision } from './review/decisions.js';
import type { Verdicts } from './review/verdicts.js';

export class Posterior {
  /** By candidate. One that is accepted, or follows from accepted facts, has 1. */
  readonly probabilities: Float64Array;
  /** Its overlay holds the accepted facts and what they entail. */
  readonly closure: Closure;
  /** Those that are marked as false, or rejected. */
  readonly falseFacts: Pick<Graph, 'has'>;
  /** Accepted facts that break a hard constraint. They are kept. */
  conflicts = 0;
  private readonly checks: Evaluator;
  /** By candidate: the weight of the check that it breaks, and whether hard constraints refuse it beside the accepted facts. */
  private readonly breaches: Float64Array;
  private readonly refused: Uint8Array;
  private readonly positions = new FactMap<number>();
  private readonly byRelation: Map<number, number[]>;
  private byEnd: Map<number, number[]>[] | undefined;
  private assumed: number[] = [];

  constructor(
    readonly candidates: Candidate[],
    readonly ranker: CalibratedRanker,
    private readonly verdicts: Verdicts,
    constraints: Constraints,
    private readonly learned: ReturnType<Constraints['learn']>,
    evidence: Graph,
  ) {
    const marked = ranker.dataset.graph(ranker.names, 'falseFacts');
    this.falseFacts = { has: (...fact) => marked.has(...fact) || verdicts.verdictOn(fact) === 'reject' };
    this.closure = constraints.closure(evidence, this.falseFacts);
    // Another new fact may mend a lack of answers or of a class, so those shapes wait for the final choice.
    const shapes = constraints.shapeConstraints().filter(({ component }) => !['minCount', 'class'].includes(component));
    this.checks = constraints.checks([...learned, ...shapes]);
    this.probabilities = new Float64Array(candidates.length);
    this.refused = new Uint8Array(candidates.length);
    this.breaches = Float64Array.from(candidates, ({ fact }) => this.breachOf(fact));
    this.byRelation = groupBy(candidates.keys(), (i) => candidates[i].fact[1]);
    candidates.forEach(({ fact }, i) => this.positions.set(...fact, i));
    this.update(
      verdicts.accepted().map((fact) => ({ fact })),
      this.byRelation.keys(),
    );
  }

  positionOf(fact: FactIds): number | undefined {
    return this.positions.get(...fact);
  }

  /** The constraint that a fact would break, beside the recorded and the accepted ones. */
  objectionTo(fact: FactIds | undefined): Objection | undefined {
    const { closure, checks } = this;
    const { world } = closure.evaluator;
    if (!fact || Math.max(fact[0], fact[2]) >= world.evidence.entityCount || world.isTrue(...fact)) return undefined;
    for (const evaluator of [checks, closure.evaluator]) evaluator.renewBudget();
    // An earlier rejection is no objection, since this verdict replaces it.
    const isHard = !this.falseFacts.has(...fact) && !closure.allows(world.overlay.atom(...fact));
    const breaches = isHard ? closure.evaluator.breachesOf(fact) : checks.breachesOf(fact, 1);
    const breach = breaches.find(({ constraint }) => !isHard || !concludesOneAtom(constraint)) ?? breaches.at(0);
    if (!breach) return isHard ? { text: 'What follows from it breaks a constraint', isHard } : undefined;
    const { constraint, slots } = breach;
    return {
      text: `It breaks "${constraint.origin}": ${constraint.describe(slots).because}`,
      isHard: isHard || constraint.weight === Infinity,
    };
  }

  revise(revisions: Revision[]): void {
    const changed = this.verdicts.revise(revisions, (fact) =>
      [this.candidates[this.positionOf(fact) ?? -1]].find((own) => own?.rule && own.ranker === this.ranker),
    );
    this.update(
      changed,
      changed.map(({ fact }) => fact[1]),
    );
  }

  private update(changed: ReturnType<Verdicts['revise']>, relations: Iterable<number>): void {
    const { candidates, closure, checks, verdicts } = this;
    const { world } = closure.evaluator;
    for (const evaluator of [checks, closure.evaluator]) evaluator.renewBudget();
    const flipped: number[] = [];
    const mirror = (atoms: number[]): number[] => {
      for (const atom of atoms) checks.world.overlay.flip(checks.world.overlay.atom(...closure.factOf(atom)));
      for (const atom of atoms) flipped.push(atom);
      return atoms;
    };
    // What an accepted fact entails may rest on others too, so taking one back starts afresh.
    const isAfresh = changed.some(
      ({ fact, was }) => was === 'accept' || (verdicts.verdictOn(fact) === 'reject' && world.isTrue(...fact)),
    );
    if (isAfresh) {
      closure.remove(mirror(this.assumed));
      [this.assumed, this.conflicts] = [[], 0];
    }
    for (const fact of isAfresh ? verdicts.accepted() : changed.map((own) => own.fact)) {
      if (verdicts.verdictOn(fact) !== 'accept' || world.isTrue(...fact)) continue;
      const atom = world.overlay.atom(...fact);
      const added = closure.add(atom) ?? (this.conflicts++, world.overlay.flip(atom), [atom]);
      for (const own of mirror(added)) this.assumed.push(own);
    }
    const near = this.candidatesNear(flipped.map((atom) => closure.factOf(atom)));
    for (const i of near) {
      this.breaches[i] = this.breachOf(candidates[i].fact);
      this.refused[i] = Number(!closure.allows(world.overlay.atom(...candidates[i].fact)));
    }
    for (const relation of new Set([...relations, ...[...near].map((i) => candidates[i].fact[1])]))
      this.share(relation);
  }

  /** Those that have an entity in common with some fact. A hub has no limit that one more fact would reach. */
  private candidatesNear(facts: FactIds[]): Set<number> {
    if (facts.length === 0) return new Set();
    const byEnd = (this.byEnd ??= [0, 2].map((end) =>
      groupBy(this.candidates.keys(), (i) => this.candidates[i].fact[end]),
    ));
    const entities = [...new Set(facts.flatMap(([head, , tail]) => [head, tail]))];
    const lists = entities.flatMap((entity) => byEnd.map((own) => own.get(entity) ?? []));
    return new Set(lists.filter(({ length }) => length <= MOST_CANDIDATES).flat());
  }

  private breachOf(fact: FactIds): number {
    return this.checks.breachesOf(fact, 1)[0]?.constraint.weight ?? 0;
  }

  private share(relation: number): void {
    const { candidates, verdicts, probabilities } = this;
    const { world } = this.closure.evaluator;
    const absent = (this.byRelation.get(relation) ?? []).filter(
      (i) => (probabilities[i] = Number(world.isTrue(...candidates[i].fact))) === 0,
    );
    // Look-ups have shared out their cell already, and have seen what is usual there.
    const { true: lookedUp = [], false: open = [] } = Object.fromEntries(
      groupBy(absent, (i) => String(!!candidates[i].proposal)),
    );
    for (const i of lookedUp) {
      const { fact } = candidates[i];
      const isOut =
        this.refused[i] ||
        verdicts.verdictOn(fact) === 'reject' ||
        world.neighbours(fact[0], forward(relation)).length > 0;
      probabilities[i] = isOut ? 0 : verdicts.taught(candidates[i]);
    }
    const limits = this.learned
      .flatMap(({ rule }) => (rule.limit && relationOf(rule.limit.directed) === relation ? [rule.limit] : []))
      .map(({ directed, most }) => ({
        end: isBackward(directed) ? 2 : 0,
        roomOf: (entity: number) => most - world.neighbours(entity, directed).length,
      }));
    marginalsUnder(
      open.map((i) => candidates[i].fact),
      open.map((i) => verdicts.taught(candidates[i])),
      open.map((i) => (verdicts.verdictOn(candidates[i].fact) === 'reject' ? Infinity : this.breaches[i])),
      limits,
      limits.length > 0 ? Math.max(...this.ranker.calibrationOf(relation).highest) : 1,
    ).forEach((marginal, at) => (probabilities[open[at]] = this.refused[open[at]] ? 0 : marginal));
  }
}
