// The suggestions of one completion under review. A verdict changes probabilities at once, with no learning.
import type { Change } from '../../graph/change.js';
import type { Fact } from '../../graph/vocabulary.js';
import { groupBy } from '../../support/lists.js';
import { Random } from '../../support/random.js';
import type { Reviser } from '../result.js';
import { keyOfFact, type Revision } from './decisions.js';

export interface Suggestion extends Change {
  /** Its probability before any verdict. */
  prior: number;
  pattern: number;
}

export class Worklist {
  readonly all: Suggestion[];
  readonly byPattern: Map<number, Suggestion[]>;
  private readonly byKey: Map<string, Suggestion>;
  private sorted: Suggestion[] | undefined;

  constructor(
    changes: Change[],
    private readonly revise: Reviser,
  ) {
    this.all = changes.map((own) => ({ ...own, prior: own.probability, pattern: own.pattern ?? 0 }));
    this.byKey = new Map(this.all.map((own) => [keyOfFact(own), own]));
    this.byPattern = groupBy(this.all, ({ pattern }) => pattern);
  }

  find(fact: Fact): Suggestion | undefined {
    return this.byKey.get(keyOfFact(fact));
  }

  apply(revisions: Revision[]): void {
    for (const revision of revisions) Object.assign(this.find(revision) ?? {}, { verdict: revision.verdict });
    // A decided fact goes on showing what the model gave it.
    this.revise(revisions).forEach(
      (now, i) => (this.all[i].probability = this.all[i].verdict ? this.all[i].prior : now),
    );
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
}
