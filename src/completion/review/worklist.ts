// The suggestions of one completion under review. A verdict changes probabilities at once, with no learning.
import type { Fact } from '../../graph/vocabulary.js';
import { groupBy } from '../../support/lists.js';
import { Random } from '../../support/random.js';
import { TEACHING } from '../constants.js';
import type { NewFact, SlotLimit } from '../result.js';
import { type Decision, keyOfFact } from './decisions.js';
import { Teaching } from './teaching.js';

export interface Suggestion extends Fact {
  probability: number;
  /** What the model gave it. */
  prior: number;
  pattern: number;
  verdict?: Decision['verdict'];
}

export class Worklist {
  readonly all: Suggestion[];
  readonly byPattern: Map<number, Suggestion[]>;
  private readonly byKey: Map<string, Suggestion>;
  private readonly byRelation: Map<string, Suggestion[]>;
  /** For each relation, the accepted facts that were not suggested. */
  private readonly typed = new Map<string, Map<string, Fact>>();
  private sorted: Suggestion[] | undefined;

  constructor(
    facts: NewFact[],
    private readonly limits: SlotLimit[],
  ) {
    this.all = facts.map(({ head, relation, tail, probability, pattern = 0 }) => ({
      head,
      relation,
      tail,
      probability,
      prior: probability,
      pattern,
    }));
    this.byKey = new Map(this.all.map((own) => [keyOfFact(own), own]));
    this.byRelation = groupBy(this.all, ({ relation }) => relation);
    this.byPattern = groupBy(this.all, ({ pattern }) => pattern);
  }

  find(fact: Fact): Suggestion | undefined {
    return this.byKey.get(keyOfFact(fact));
  }

  /** A change with no verdict takes one back. */
  apply(changes: (Fact & Partial<Decision>)[]): void {
    for (const change of changes) {
      const [own, typed] = [this.find(change), this.typed.get(change.relation) ?? new Map<string, Fact>()];
      if (own) own.verdict = change.verdict;
      else if (change.verdict === 'accept') this.typed.set(change.relation, typed.set(keyOfFact(change), change));
      else typed.delete(keyOfFact(change));
    }
    for (const relation of new Set(changes.map((own) => own.relation))) this.teach(relation);
    this.sorted = undefined;
  }

  /** The likeliest first. */
  undecided(): Suggestion[] {
    return (this.sorted ??= this.all.filter(({ verdict }) => !verdict).sort((a, b) => b.probability - a.probability));
  }

  /** What a verdict in a pattern would settle: the mistakes to be expected among its open facts, less what earlier verdicts have told. */
  worthOf(pattern: number): number {
    let [mistakes, decided] = [0, 0];
    for (const { verdict, probability } of this.byPattern.get(pattern) ?? []) {
      if (verdict) decided++;
      else mistakes += Math.min(probability, 1 - probability);
    }
    return mistakes / (1 + decided);
  }

  /**
   * A pattern's facts in the order to ask about them: the most doubtful first. Ties are shuffled, since neighbours in a file
   * tend to be alike, and verdicts on them would mislead about the rest.
   */
  questionsOf(pattern: number): Suggestion[] {
    const facts = new Random(1).shuffle([...(this.byPattern.get(pattern) ?? [])]);
    return facts.sort((a, b) => Math.abs(a.prior - 0.5) - Math.abs(b.prior - 0.5));
  }

  next(): Suggestion | undefined {
    const [[best] = []] = Array.from(this.byPattern.keys(), (pattern) => [pattern, this.worthOf(pattern)]).sort(
      (a, b) => b[1] - a[1],
    );
    return this.questionsOf(best).find(({ verdict }) => !verdict) ?? this.undecided()[0];
  }

  private teach(relation: string): void {
    const own = this.byRelation.get(relation) ?? [];
    const decided = own.filter(({ verdict }) => verdict);
    const teaching = new Teaching(
      decided.map(({ pattern, prior, verdict }) => ({ pattern, probability: prior, isTrue: verdict === 'accept' })),
    );
    for (const one of own)
      one.probability =
        decided.length > 0 ? teaching.probabilityOf({ pattern: one.pattern, probability: one.prior }) : one.prior;
    const accepted = [
      ...decided.filter(({ verdict }) => verdict === 'accept'),
      ...(this.typed.get(relation)?.values() ?? []),
    ];
    for (const { end, roomOf } of this.limits.filter((limit) => limit.relation === relation)) {
      const taken = groupBy(accepted, (fact) => fact[end]);
      for (const one of own)
        if (!one.verdict && (taken.get(one[end])?.length ?? -Infinity) >= roomOf(one[end]))
          one.probability *= TEACHING.displaced;
    }
  }
}
