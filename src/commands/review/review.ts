// The state of one review: the queue, the verdicts, and how to take them back.
import type { CalibratedRanker } from '../../completion/calibrated-ranker.js';
import type { RankingModel } from '../../completion/model.js';
import type { Answerer } from '../../completion/questions.js';
import type { Explained, Objection } from '../../completion/result.js';
import { type Decision, isRecorded, lastVerdicts, type Revision } from '../../completion/review/decisions.js';
import { type Section, Worklist } from '../../completion/review/worklist.js';
import type { DecisionLog } from '../../data/decision-log.js';
import { keyOfChange, type Verdict } from '../../graph/change.js';
import type { Dataset } from '../../graph/dataset.js';
import type { Fact } from '../../graph/vocabulary.js';
import type { RuleSet } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { countBy } from '../../support/lists.js';
import type { Progress } from '../../support/progress.js';
import type { ReviewStatus, Saved, ShownChange } from '../../web/review-api.js';
import { ConflictError } from '../../web/review-server.js';
import { Directory } from './directory.js';
import { Objections } from './objections.js';

/** Batches that can still be undone. */
const UNDOABLE = 1000;

/** What the ranker gives, on the graph that its suggestions were scored on. */
export interface Links extends Required<Explained> {
  model: RankingModel;
  ranker: CalibratedRanker;
  answerer: Answerer;
}

/** `was` is the verdict that the reviewer saw, or null for none. */
export type Given = Revision & { was?: Verdict | null };

export class Review {
  readonly worklist = new Worklist();
  readonly directory: Directory;
  readonly objections = new Objections(this);
  readonly verdicts = new Map<string, Decision>();
  links: Links | undefined;
  /** For each batch: what it set, and what stood there before. */
  private readonly batches = new Map<number, { set: Revision[]; before: Revision[] }>();
  /** By name, the accepted changes that have it. */
  private readonly named = new Map<string, number>();
  private readonly counts = { accepted: 0, rejected: 0, wrong: 0 };
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    readonly dataset: Dataset,
    private readonly log: DecisionLog,
    readonly status: ReviewStatus,
    readonly options: { constraints?: RuleSet; schema: boolean; threads?: number; progress: Progress },
  ) {
    this.directory = new Directory(dataset);
    this.apply(lastVerdicts(dataset, log.found, options.progress));
  }

  add(section: Section): void {
    this.worklist.add(section, [...this.verdicts.values()]);
    this.apply([]);
  }

  isRecorded(fact: Revision): boolean {
    if ((fact.action ?? 'add') !== 'add') return false;
    return (
      isRecorded(this.dataset, fact) ||
      this.directory.valuesOf(fact.head).some(([property, text]) => property === fact.relation && text === fact.tail)
    );
  }

  isNamedByVerdict(name: string): boolean {
    return (this.named.get(name) ?? 0) > 0;
  }

  /** Of the entities that only accepted facts have. */
  newNames(): string[] {
    return [...this.named.keys()].filter((name) => this.isNamedByVerdict(name) && !this.directory.has(name));
  }

  verdictOn(change: Revision): Verdict | undefined {
    return this.verdicts.get(keyOfChange(change))?.verdict;
  }

  /** With its names as the data spells them, and nothing else. */
  spelled({ head, relation, tail, action, old, verdict }: Revision): Revision {
    const [own] = lastVerdicts(this.dataset, [
      { head, relation, tail, ...(action && action !== 'add' && { action }), ...(old && { old }), verdict: 'accept' },
    ]);
    // What an empty cell holds belongs to the change, though a script may leave it out.
    const blank = own.action ? undefined : this.worklist.find(own)?.old;
    return { ...own, ...(blank && { old: blank }), verdict };
  }

  shown(change: Revision & { probability?: number; reason?: string }): ShownChange {
    const { directory } = this;
    const { head, relation, tail, action = 'add', reason } = change;
    const [own, key] = [this.worklist.find(change), keyOfChange(change)];
    const { label, isLink, table } = directory.relation(relation);
    const valueOf = (name: string): string => (isLink || action === 'merge' ? directory.labelOf(name) : name);
    const { verdict, old = change.old } = this.verdicts.get(key) ?? {};
    const isOutdone = !verdict && this.objections.isOutdone(change);
    return {
      ...{ key, head, relation, tail, action, old, verdict, isLink, table },
      probability: isOutdone ? 0 : (own?.probability ?? change.probability),
      pattern: own?.pattern,
      labels: [directory.labelOf(head), action === 'merge' ? 'is the same as' : label, valueOf(tail)],
      oldLabel: action === 'replace' && old !== undefined ? valueOf(old) : undefined,
      reason: reason && directory.words.text(reason),
    };
  }

  textOf(change: Revision): string {
    return this.shown(change).labels.join(' ');
  }

  /**
   * Returns once the verdicts are on disk. `choose` picks those to keep, given the objection to each. Calls take turns, and each
   * sees what the one before it did.
   */
  decide(
    batchOf: () => Given[],
    choose: (objections: (Objection | undefined)[]) => boolean[] = (all) => all.map(() => true),
  ): Promise<Saved> {
    return this.inTurn(async () => {
      const given = batchOf();
      const all = given.map((own) => this.spelled(own));
      all.forEach((own, i) => {
        const now = this.verdictOn(own) ?? null;
        if (given[i].was !== undefined && now !== given[i].was && now !== (own.verdict ?? null))
          throw new ConflictError(`"${this.textOf(own)}" was decided elsewhere meanwhile. Look at it again.`);
      });
      const isKept = choose(this.objections.against(all));
      const set = all.filter((_, i) => isKept[i]);
      const before = set.map((own) => this.verdicts.get(keyOfChange(own)) ?? { ...own, verdict: undefined });
      if (set.length > 0) await this.log.append(set);
      this.apply(set);
      const batch = this.status.version;
      this.batches.set(batch, { set, before });
      if (this.batches.size > UNDOABLE) this.batches.delete(Math.min(...this.batches.keys()));
      return { saved: set.length, batch, leftOut: all.length - set.length };
    });
  }

  /** A change that another tab has decided since stays as it is. */
  async undo(batch: number): Promise<Saved> {
    const saved = await this.decide(() => {
      const own = this.batches.get(batch);
      if (!own) throw new InputError(`there is no change ${batch} to undo`, 'Decide the fact again.');
      return own.before.filter((_, i) => this.verdictOn(own.set[i]) === own.set[i].verdict);
    });
    this.batches.delete(batch);
    return saved;
  }

  /** Takes in any edit of the decisions file first. */
  inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.last.then(async () => {
      const added = await this.log.reconcile();
      if (added.length > 0) this.apply(lastVerdicts(this.dataset, added, this.options.progress));
      return work();
    });
    this.last = result.catch(() => {});
    return result;
  }

  /** The accepted links that the graph lacks, or the rejected ones that it holds. */
  exported(what: 'accepted' | 'wrong'): Fact[] {
    const links = [...this.verdicts.values()].filter(
      ({ action = 'add', relation }) => action === 'add' && this.directory.relation(relation).isLink,
    );
    return links.filter((own) =>
      what === 'wrong'
        ? own.verdict === 'reject' && this.isRecorded(own)
        : own.verdict === 'accept' && !this.isRecorded(own),
    );
  }

  private apply(changes: Revision[]): void {
    const { counts, worklist, status } = this;
    const tally = (own: Revision | undefined, step: number): void => {
      if (own?.verdict === 'reject') counts[this.isRecorded(own) ? 'wrong' : 'rejected'] += step;
      else if (own?.verdict && !this.isRecorded(own)) counts.accepted += step;
      if (own?.verdict === 'accept' && this.directory.relation(own.relation).isLink)
        for (const name of [own.head, own.tail]) countBy(this.named, name, step);
    };
    for (const change of changes) {
      const key = keyOfChange(change);
      tally(this.verdicts.get(key), -1);
      tally(change, 1);
      this.objections.note(change);
      if (change.verdict) this.verdicts.set(key, { ...change, verdict: change.verdict });
      else this.verdicts.delete(key);
    }
    if (changes.length > 0) worklist.apply(changes);
    for (const own of status.kinds) [own.open, own.found] = [0, 0];
    for (const group of worklist.groups) {
      const own = status.kinds.find(({ kind }) => kind === group.kind);
      if (own) [own.open, own.found] = [own.open + worklist.tallyOf(group).open, own.found + group.members.length];
    }
    status.counts = { ...counts, open: status.kinds.reduce((sum, { open }) => sum + open, 0) };
    status.version++;
  }
}
