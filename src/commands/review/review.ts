// The state of one review: the suggestions, the verdicts, and how to take them back.
import type { CalibratedRanker } from '../../completion/calibrated-ranker.js';
import type { RankingModel } from '../../completion/model.js';
import { Answerer } from '../../completion/questions.js';
import type { Explained } from '../../completion/result.js';
import { type Decision, isRecorded, keyOfFact, type Revision, spelled } from '../../completion/review/decisions.js';
import { Worklist } from '../../completion/review/worklist.js';
import type { DecisionLog } from '../../data/decision-log.js';
import type { Dataset } from '../../graph/dataset.js';
import type { Fact } from '../../graph/vocabulary.js';
import { Display } from '../../rules/display.js';
import type { RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import type { ReviewStatus, Saved, ShownFact } from '../../web/review-api.js';

/** Batches that can still be undone. */
const UNDOABLE = 1000;

export class Review {
  readonly worklist: Worklist;
  /** Both are on the graph that the suggestions were scored on. */
  readonly ranker: CalibratedRanker;
  readonly answerer: Answerer;
  readonly display: Display;
  readonly verdicts = new Map<string, Decision>();
  /** For each batch: what it set, and what stood there before. */
  private readonly batches = new Map<number, { set: Revision[]; before: Revision[] }>();

  constructor(
    readonly dataset: Dataset,
    readonly model: RankingModel,
    readonly explained: Explained,
    private readonly log: DecisionLog,
    readonly status: ReviewStatus,
    readonly options: { constraints?: RuleSet; threads?: number; progress: Progress },
  ) {
    const { names } = dataset.content;
    if (!explained.review) throw new Error('A review needs a completion with probabilities.');
    this.worklist = new Worklist(explained.completion.facts, explained.review.revise);
    this.ranker = explained.review.verdicts.ranker;
    this.answerer = new Answerer(explained.review.verdicts);
    this.display = new Display(dataset);
    this.apply(log.found.map((own) => spelled(names, own)));
  }

  isRecorded(fact: Fact): boolean {
    return isRecorded(this.dataset, fact);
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
  decide(set: Revision[]): Saved {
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

  private apply(changes: Revision[]): void {
    const counts = { open: 0, accepted: 0, rejected: 0, wrong: 0, ...this.status.counts };
    const tally = (own: Revision | undefined, step: number): void => {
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
