// The one queue of a review. Each engine adds its changes when it has them, and a verdict changes their probabilities at once.
import { type Change, keyOfChange } from '../../graph/change.js';
import { Random } from '../../support/random.js';
import type { Pattern } from '../patterns.js';
import type { Proposal } from '../records/proposals.js';
import type { Reviser } from '../result.js';
import type { Revision } from './decisions.js';

export type Kind = 'add' | 'fill' | 'repair' | 'merge';

/** The changes of one engine. `revise` takes verdicts, and gives the probability of each change after them. */
export interface Section {
  kind: Kind;
  changes: Change[];
  patterns: Pattern[];
  revise: Reviser;
  /** By position, where the engine has them. */
  proposals?: Proposal[];
  /** The other answers for a change's cell, with their probabilities. */
  rivalsOf?: (change: Change) => Change[];
}

export interface Suggestion extends Change {
  /** Its probability before any verdict. */
  prior: number;
  /** The number of its group. */
  pattern: number;
  section: Section;
  position: number;
}

/** The suggestions of one pattern, in the order to ask about them. */
export interface Group {
  id: number;
  kind: Kind;
  pattern: Pattern;
  members: Suggestion[];
}

export interface Tally {
  open: number;
  accepted: number;
  rejected: number;
  /** The mean over the open ones. */
  probability: number;
  /** What a verdict would settle: the mistakes to be expected among the open ones, less what earlier verdicts have told. */
  worth: number;
}

export class Worklist {
  readonly groups: Group[] = [];
  private readonly sections = new Map<Section, Group[]>();
  private readonly byKey = new Map<string, Suggestion>();
  private readonly byRecord = new Map<string, Suggestion[]>();
  /** By relation, the sections that a verdict on it bears on. */
  private readonly byRelation = new Map<string, Set<Section>>();
  private readonly tallies = new Map<Group, Tally>();

  /** A change that another engine has offered already is left out. `verdicts` are those that stand. */
  add(section: Section, verdicts: Revision[]): void {
    const groups = section.patterns.map((pattern): Group => ({ id: -1, kind: section.kind, pattern, members: [] }));
    section.changes.forEach((change, position) => {
      const [key, group] = [keyOfChange(change), groups[change.pattern ?? 0]];
      this.byRelation.set(change.relation, (this.byRelation.get(change.relation) ?? new Set<Section>()).add(section));
      if (this.byKey.has(key)) return;
      if (group.id < 0) group.id = this.groups.push(group) - 1;
      // What a verdict reads comes first, so that all suggestions hold it in the same place.
      const own: Suggestion = Object.assign(
        { verdict: undefined, probability: 0.5, prior: change.probability, position, section },
        change,
        { pattern: group.id, verdict: undefined },
      );
      this.byKey.set(key, own);
      group.members.push(own);
      for (const end of [own.head, own.tail]) if (!this.byRecord.get(end)?.push(own)) this.byRecord.set(end, [own]);
    });
    // The most doubtful come first. Ties are shuffled, since neighbours in a file tend to be alike, and verdicts on them would mislead about the rest.
    for (const { members } of groups)
      new Random(1).shuffle(members).sort((a, b) => Math.abs(a.prior - 0.5) - Math.abs(b.prior - 0.5));
    this.sections.set(section, groups);
    this.apply(verdicts, [section]);
  }

  find(change: Partial<Change>): Suggestion | undefined {
    return this.byKey.get(keyOfChange(change));
  }

  about(record: string): Suggestion[] {
    return this.byRecord.get(record) ?? [];
  }

  /** The links always hear of a verdict, since their constraints join relations. */
  apply(revisions: Revision[], only?: Section[]): void {
    for (const revision of revisions) {
      const own = this.find(revision);
      if (own) Object.assign(own, { verdict: revision.verdict }, own.action === 'merge' && { old: revision.old });
      if (own) this.tallies.delete(this.groups[own.pattern]);
    }
    const touched = new Set(revisions.flatMap(({ relation }) => [...(this.byRelation.get(relation) ?? [])]));
    for (const section of only ?? [...this.sections.keys()].filter((own) => own.kind === 'add' || touched.has(own))) {
      const probabilities = section.revise(revisions);
      for (const group of this.sections.get(section) ?? []) {
        let hasChanged = false;
        for (const own of group.members) {
          // A decided change goes on showing what the model gave it.
          const now = own.verdict ? own.prior : probabilities[own.position];
          hasChanged ||= now !== own.probability;
          own.probability = now;
        }
        if (hasChanged) this.tallies.delete(group);
      }
    }
  }

  tallyOf(group: Group): Tally {
    const known = this.tallies.get(group);
    if (known) return known;
    const tally = { open: 0, accepted: 0, rejected: 0, probability: 0, worth: 0 };
    for (const { verdict, probability } of group.members) {
      if (verdict) tally[verdict === 'accept' ? 'accepted' : 'rejected']++;
      else {
        tally.open++;
        tally.probability += probability;
        tally.worth += Math.min(probability, 1 - probability);
      }
    }
    tally.probability /= tally.open || 1;
    tally.worth /= 1 + tally.accepted + tally.rejected;
    return (this.tallies.set(group, tally), tally);
  }

  /** Those come first where a verdict would settle the most. */
  ranked(isWanted: (group: Group) => boolean): Group[] {
    return this.groups
      .filter(isWanted)
      .sort((a, b) => this.tallyOf(b).worth - this.tallyOf(a).worth || this.tallyOf(b).open - this.tallyOf(a).open);
  }
}
