// The state of the review page, apart from any browser. The place is in the address, and all else is on the server, but for the
// verdicts that are on their way there.
import { counted } from '../../support/wording.js';
import type { ReviewStatus, Saved, ShownChange, Verdict } from '../review-api.js';

/** A view, and what is chosen in it. */
export type Place = { view: string } & Partial<Record<string, string>>;

/** What the page lives in. */
export interface Surroundings {
  ask<Answer>(path: string, query?: object, body?: unknown): Promise<Answer>;
  setAddress(hash: string, isNewEntry: boolean): void;
  /** What outlasts a reload of this tab. */
  stored: { getItem(key: string): string | null; setItem(key: string, value: string): void };
}

/** Something to confirm before it is done. */
export interface Question {
  text: string;
  yes: string;
  act: () => unknown;
}

interface Step {
  batch: number;
  text: string;
  place: Place;
}

/** With no verdict, the change is open again. */
export type Judgement = [change: ShownChange, verdict: Verdict | null];

const DONE = { accept: 'Accepted', reject: 'Rejected', open: 'Reopened' };

export function placeOf(hash: string): Place {
  const [, view, query] = /^#?([a-z]*)[/?]?(.*)$/s.exec(hash) ?? [];
  return { ...Object.fromEntries(new URLSearchParams(query)), view: view || 'start' };
}

export function hashOf({ view, ...rest }: Place): string {
  const query = new URLSearchParams(
    Object.entries(rest).filter((entry): entry is [string, string] => !!entry[1]),
  ).toString();
  return `#${view}${query && `?${query}`}`;
}

export class ReviewStore {
  status: ReviewStatus | undefined;
  notice = { text: '', hasFailed: false };
  question: Question | undefined;
  /** By change, a verdict that this tab gave, and the version of the review from which answers hold it. */
  private readonly given = new Map<string, { verdict: Verdict | null; version: number }>();
  private readonly listeners = new Set<() => void>();
  /** Changes go out one after another, so that quick keys keep their order. */
  private last: Promise<unknown> = Promise.resolve();

  constructor(
    readonly surroundings: Surroundings,
    public place: Place,
  ) {}

  get steps(): Step[] {
    return JSON.parse(this.surroundings.stored.getItem('steps') ?? '[]') as Step[];
  }

  listen(listener: () => void): () => void {
    return (this.listeners.add(listener), () => this.listeners.delete(listener));
  }

  go(place: Place, isNewEntry = true): void {
    this.surroundings.setAddress(hashOf(place), isNewEntry);
    this.update({ place });
  }

  /** Within the view. */
  move(parts: Partial<Place>, isNewEntry = false): void {
    this.go({ ...this.place, ...parts }, isNewEntry);
  }

  update(parts: Partial<Pick<ReviewStore, 'status' | 'notice' | 'question' | 'place'>>): void {
    Object.assign(this, parts);
    for (const listener of this.listeners) listener();
  }

  tell(text: string): void {
    this.update({ notice: { text, hasFailed: false } });
  }

  readonly fail = (error: unknown): void => {
    this.update({ notice: { text: error instanceof Error ? error.message : String(error), hasFailed: true } });
  };

  async refresh(): Promise<void> {
    const status = await this.surroundings.ask<ReviewStatus>('status').catch(this.fail);
    if (
      status &&
      status.version >= (this.status?.version ?? 0) &&
      JSON.stringify(status) !== JSON.stringify(this.status)
    )
      this.update({ status });
  }

  /** A change's verdict as the reviewer should see it. `version` is the one at which it was asked for. */
  verdictOf({ key, verdict }: ShownChange, version: number): Verdict | undefined {
    const own = this.given.get(key);
    return own && own.version > version ? (own.verdict ?? undefined) : verdict;
  }

  /** The server is told what the reviewer saw, so that it refuses what another tab has decided since. Resolves to whether it is saved. */
  judge(all: Judgement[], version: number): Promise<boolean> {
    const verdicts = all.map(([change, verdict]) => {
      const { head, relation, tail, action, old } = change;
      return {
        head,
        relation,
        tail,
        action,
        old,
        verdict,
        was: change.key === '' ? undefined : (this.verdictOf(change, version) ?? null),
      };
    });
    const [[last, verdict], place] = [all[all.length - 1], this.place];
    const send = (isConfirmed: boolean): Promise<boolean> => {
      const marks = all.map(([{ key }, own]) => ({
        key,
        before: this.given.get(key),
        mark: { verdict: own, version: Infinity },
      }));
      for (const { key, mark } of marks) this.given.set(key, mark);
      this.update({});
      const takeBack = (): void =>
        marks.forEach(
          ({ key, before, mark }) =>
            this.given.get(key) === mark && (before ? this.given.set(key, before) : this.given.delete(key)),
        );
      return this.inTurn(async () => {
        const { batch, warning } = await this.surroundings.ask<Saved>('verdicts', {}, { verdicts, isConfirmed });
        if (warning) {
          takeBack();
          this.update({
            question: {
              text: `${warning}. Accept "${last.labels.join(' ')}" all the same?`,
              yes: 'Accept it',
              act: () => send(true),
            },
          });
          return false;
        }
        for (const { mark } of marks) mark.version = batch;
        this.record({ batch, text: `${DONE[verdict ?? 'open']}: ${last.labels.join(' ')}`, place });
        return true;
      }, takeBack);
    };
    return send(false);
  }

  /** A whole pattern is decided only after a question, and only as it stood when that was asked. */
  judgePattern(pattern: number, verdict: Verdict, open: number, sentence: string): void {
    const { place } = this;
    const act = (): Promise<boolean> =>
      this.inTurn(async () => {
        const { batch, saved, leftOut } = await this.surroundings.ask<Saved>(
          'pattern-verdicts',
          {},
          { pattern, verdict, open },
        );
        const rest =
          leftOut > 0 ? ` ${counted(leftOut, 'other stays', 'others stay')} open, for a rival or a constraint.` : '';
        this.record({ batch, text: `${DONE[verdict]} ${counted(saved, 'change')}.${rest}`, place });
        return true;
      });
    const word = verdict === 'accept' ? 'Accept' : 'Reject';
    this.update({
      question: { text: `${word} the ${counted(open, 'open change')} of "${sentence}"?`, yes: `${word} them`, act },
    });
  }

  answer(isYes: boolean): void {
    const { question } = this;
    this.update({ question: undefined });
    if (isYes) question?.act();
  }

  /** Goes back to where the verdict was given. It is forgotten only once the server has taken it back. */
  undo(): Promise<boolean> {
    return this.inTurn(async () => {
      const step = this.steps.at(-1);
      if (!step) return (this.tell('Nothing is left to undo.'), false);
      const { saved } = await this.surroundings.ask<Saved>('undo', {}, { batch: step.batch });
      this.surroundings.stored.setItem('steps', JSON.stringify(this.steps.slice(0, -1)));
      for (const [key, { version }] of this.given) if (version < Infinity) this.given.delete(key);
      this.go(step.place, false);
      this.tell(saved > 0 ? `Undone. ${step.text}` : 'That has been decided anew since, and stays.');
      return true;
    });
  }

  private record(step: Step): void {
    this.surroundings.stored.setItem('steps', JSON.stringify([...this.steps.slice(-200), step]));
    this.tell(step.text);
  }

  private inTurn(work: () => Promise<boolean>, onFailure?: () => void): Promise<boolean> {
    const result = this.last.then(work).catch((error: unknown) => (onFailure?.(), this.fail(error), false));
    this.last = result;
    return result.then((isDone) => (void this.refresh(), isDone));
  }
}
