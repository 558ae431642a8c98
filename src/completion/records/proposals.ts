// Changes that an engine proposes, with the verdicts on them and what those teach.
import { type Change, keyOfChange, type Verdict } from '../../graph/change.js';
import type { Contribution } from '../../rules/reason.js';
import { groupBy } from '../../support/lists.js';
import { LEAST_RIVAL } from '../constants.js';
import type { Pattern, PatternRule } from '../patterns.js';
import type { Revision } from '../review/decisions.js';
import { Teaching } from '../review/teaching.js';

export interface Proposal {
  /** Its probability is the one before verdicts. */
  change: Change;
  pattern: PatternRule;
  /** Verdicts teach within one, such as a column. */
  topic: string;
  /** Of the proposals for one cell, only one can be right. */
  cell?: string;
  /** A few rows that speak for it, and the columns by which they do. */
  peers?: () => { records: string[]; relations: string[] };
}

/** What `fill`, `repair` and `match` give. */
export interface Changes {
  /** By falling probability. */
  changes: Change[];
  patterns: Pattern[];
}

export function cellOf({ head, relation }: Pick<Change, 'head' | 'relation'>): string {
  return `${head}\n${relation}`;
}

/** A look-up's reason among those of rules. It adds nothing to their score. */
export function contributionOf({ change, pattern }: Proposal): Contribution {
  return { value: 0, rule: pattern.sentence, facts: [], because: change.reason ?? '' };
}

export class Proposals {
  private readonly byKey = new Map<string, Proposal>();
  private readonly verdicts = new Map<Proposal, Verdict>();
  /** By accepted change, its cell, even if a reviewer typed the value. */
  private readonly written = new Map<string, string>();
  private readonly teachings = new Map<string, Teaching>();

  constructor(
    readonly all: Proposal[],
    decisions: readonly Revision[] = [],
  ) {
    this.revise(decisions);
  }

  find(change: Partial<Change>): Proposal | undefined {
    if (this.byKey.size === 0) for (const own of this.all) this.byKey.set(keyOfChange(own.change), own);
    return this.byKey.get(keyOfChange(change));
  }

  /** Returns the topics whose probabilities have changed. */
  revise(revisions: readonly Revision[]): Set<string> {
    const topics = new Set<string>();
    for (const revision of revisions) {
      const own = this.find(revision);
      if (revision.verdict === 'accept') this.written.set(keyOfChange(revision), cellOf(revision));
      else this.written.delete(keyOfChange(revision));
      if (!own) continue;
      topics.add(own.topic);
      if (revision.verdict) this.verdicts.set(own, revision.verdict);
      else this.verdicts.delete(own);
    }
    const decided = groupBy(this.verdicts, ([{ topic }]) => topic);
    for (const topic of topics) {
      // A value that the reviewer had to type says nothing about those that are offered.
      const lessons = (decided.get(topic) ?? [])
        .filter(([{ change }]) => change.probability >= LEAST_RIVAL)
        .map(([{ change, pattern }, verdict]) => ({
          pattern: pattern.sentence,
          probability: change.probability,
          isTrue: verdict === 'accept',
        }));
      this.teachings.set(topic, new Teaching(lessons));
    }
    return topics;
  }

  /** After what the verdicts on its like have taught. */
  probabilityOf({ change: { probability }, pattern, topic }: Proposal): number {
    return this.taught(topic, pattern.sentence, probability);
  }

  taught(topic: string, pattern: string, probability: number): number {
    return this.teachings.get(topic)?.probabilityOf({ pattern, probability }) ?? probability;
  }

  /** The undecided changes that are probable enough, and for each cell only the best. */
  best({ minProbability, top }: { minProbability: number; top?: number }): Changes {
    const taken = new Set(this.written.values());
    const chosen = this.all
      .filter((own) => !this.verdicts.has(own))
      .map((own) => ({ own, probability: this.probabilityOf(own) }))
      .filter(({ probability }) => probability >= minProbability && probability > 0)
      .sort((a, b) => b.probability - a.probability)
      .filter(({ own: { cell } }) => cell === undefined || (!taken.has(cell) && taken.add(cell)))
      .slice(0, top);
    return grouped(chosen.map(({ own, probability }) => ({ ...own, change: { ...own.change, probability } })));
  }
}

/** Each change gets the position of its pattern. The largest patterns come first. */
export function grouped(all: Pick<Proposal, 'change' | 'pattern'>[]): Changes {
  const groups = [...groupBy(all, ({ pattern }) => pattern.sentence + pattern.rule).values()].sort(
    (a, b) => b.length - a.length,
  );
  const positions = new Map(groups.flatMap((group, i) => group.map((one) => [one, i] as const)));
  return {
    changes: all.map((one) => ({ ...one.change, pattern: positions.get(one) })),
    patterns: groups.map((group) => ({ ...group[0].pattern, facts: group.length })),
  };
}

/** The reverse. */
export function ungrouped({ changes, patterns }: Changes): Pick<Proposal, 'change' | 'pattern'>[] {
  return changes.map((change) => ({ change, pattern: patterns[change.pattern ?? -1] }));
}
