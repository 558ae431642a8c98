// The state of one review: the suggestions, the verdicts, and how to take them back.
import type { RankingModel } from '../../completion/model.js';
import type { Explained } from '../../completion/result.js';
import { type Decision, idsOf, keyOfFact, spelled, warnOfStrangers } from '../../completion/review/decisions.js';
import { Worklist } from '../../completion/review/worklist.js';
import type { DecisionLog } from '../../data/decision-log.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import type { Graph } from '../../graph/graph.js';
import type { Fact } from '../../graph/vocabulary.js';
import { Display } from '../../rules/display.js';
import type { RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import type { ReviewStatus, Saved, ShownFact } from '../../web/review-api.js';

type Change = Fact & Partial<Decision>;

/** Batches that can still be undone. */
const UNDOABLE = 1000;

export class Review {
  readonly worklist: Worklist;
  readonly display: Display;
  readonly verdicts = new Map<string, Decision>();
  /** For each batch: what it set, and what stood there before. */
  private readonly batches = new Map<number, { set: Change[]; before: Change[] }>();
  private readonly recorded: Graph;

  constructor(
    readonly dataset: Dataset,
    readonly model: RankingModel,
    readonly explained: Explained,
    private readonly log: DecisionLog,
    readonly status: ReviewStatus,
    readonly options: { constraints?: RuleSet; threads?: number; progress: Progress },
  ) {
    const { names } = dataset.content;
    this.worklist = new Worklist(explained.completion.facts, explained.limits ?? []);
    this.display = new Display(dataset);
    this.recorded = dataset.graph(names, ...PARTS);
    const unknown = new Set<string>();
    this.apply(log.found.map((own) => spelled(names, own, unknown)));
    warnOfStrangers(unknown, options.progress);
  }

  isRecorded(fact: Fact): boolean {
    const ids = idsOf(this.dataset.content.names, fact);
    return !!ids && this.recorded.has(...ids);
  }

  shown({ head, relation, tail, probability, reason }: Fact & { probability?: number; reason?: string }): ShownFact {
    const { display } = this;
    const fact = { head, relation, tail };
    const own = this.worklist.find(fact);
    const labels = [display.entity(head), display.relation(relation), display.entity(tail)];
    return {
      ...fact,
      probability: own?.probability ?? probability,
      pattern: own?.pattern,
      labels,
      verdict: this.verdicts.get(keyOfFact(fact))?.verdict,
      reason,
    };
  }

  /** Returns once the changes are on disk. */
  decide(set: Change[]): Saved {
    const before = set.map(
      ({ head, relation, tail }) => this.verdicts.get(keyOfFact({ head, relation, tail })) ?? { head, relation, tail },
    );
    this.log.append(set);
    this.apply(set);
    const batch = this.status.version;
    this.batches.set(batch, { set, before }).delete(batch - UNDOABLE);
    return { saved: set.length, batch };
  }

  /** A fact that another tab has decided since stays as it is. */
  undo(batch: number): Saved {
    const own = this.batches.get(batch);
    if (!own) throw new InputError(`there is no change ${batch} to undo`, 'Decide the fact again.');
    this.batches.delete(batch);
    return this.decide(
      own.before.filter((_, i) => this.verdicts.get(keyOfFact(own.set[i]))?.verdict === own.set[i].verdict),
    );
  }

  /** The accepted facts that the graph lacks, or the rejected ones that it holds. */
  exported(what: 'accepted' | 'wrong'): Fact[] {
    return [...this.verdicts.values()].filter((own) =>
      what === 'wrong'
        ? own.verdict === 'reject' && this.isRecorded(own)
        : own.verdict === 'accept' && !this.isRecorded(own),
    );
  }

  private apply(changes: Change[]): void {
    const counts = { open: 0, accepted: 0, rejected: 0, wrong: 0, ...this.status.counts };
    const tally = (own: Change | undefined, step: number): void => {
      if (own?.verdict === 'reject') counts[this.isRecorded(own) ? 'wrong' : 'rejected'] += step;
      else if (own?.verdict && !this.isRecorded(own)) counts.accepted += step;
    };
    for (const change of changes) {
      const key = keyOfFact(change);
      tally(this.verdicts.get(key), -1);
      tally(change, 1);
      if (change.verdict) this.verdicts.set(key, { ...change, verdict: change.verdict });
      else this.verdicts.delete(key);
    }
    this.worklist.apply(changes.filter((own) => !this.isRecorded(own)));
    this.status.counts = { ...counts, open: this.worklist.undecided().length };
    this.status.version++;
  }
}
