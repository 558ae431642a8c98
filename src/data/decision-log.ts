// The decisions file of a running review. A verdict is on disk, in a form that has been read back, before `append` returns.
import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import type { Decision, Revision } from '../completion/review/decisions.js';
import {
  type DecisionFile,
  type DecisionHeader,
  decisionLines,
  decisionsIn,
  headerFor,
  readDecisions,
} from '../formats/changes/decision-file.js';
import { backUp } from '../formats/output-folder.js';
import { checkOutputs } from '../formats/output.js';
import { tableLines } from '../formats/tables/table-writer.js';
import { keyOfChange } from '../graph/change.js';
import { excerpt, InputError, messageOf } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';
import type { Progress } from '../support/progress.js';
import { counted } from '../support/wording.js';
import { takeLock } from './file-lock.js';

export class DecisionLog {
  /** The verdicts that stand. */
  private readonly held = new Map<string, Decision>();
  /** Those that were taken back, which an editor's old copy must not bring back. */
  private readonly cleared = new Set<string>();
  /** The file's headings, where rows can simply be added to it. */
  private header: DecisionHeader | undefined;
  /** What the file was like when it was last read or written. */
  private stamp: string | undefined;

  private constructor(
    private readonly file: string,
    private readonly release: () => void,
    private readonly progress: Progress,
  ) {}

  static async open(file: string, progress: Progress): Promise<DecisionLog> {
    if (!/\.(tsv|csv|txt)$/i.test(file))
      throw new InputError('decisions are kept in a plain table', 'End the name in .tsv or .csv.', { file });
    checkOutputs([file], []);
    mkdirSync(dirname(file), { recursive: true });
    const log = new DecisionLog(file, takeLock(file), progress);
    try {
      const { decisions, header } = await log.read();
      log.keep(decisions);
      if (header) log.header = header;
      else log.rewrite(true);
      return log;
    } catch (error) {
      log.close();
      throw error;
    }
  }

  get found(): Decision[] {
    return [...this.held.values()];
  }

  /** Takes in an edit of the file, and returns the verdicts that it adds. One that loses or changes a verdict is undone. */
  async reconcile(): Promise<Decision[]> {
    if (this.stampNow() === this.stamp) return [];
    const { decisions, header } = await this.read().catch((error: unknown): DecisionFile => {
      this.progress.warn(`${this.file} can no longer be read: ${messageOf(error)}`);
      this.header = undefined;
      this.rewrite(true);
      return { decisions: this.found, header: this.header };
    });
    const now = new Map(decisions.map((own) => [keyOfChange(own), own]));
    const lost = [...this.held].filter(
      ([key, { verdict, old }]) => now.get(key)?.verdict !== verdict || now.get(key)?.old !== old,
    );
    const revived = [...this.cleared].filter((key) => now.has(key));
    const added = [...now].flatMap(([key, own]) => (this.held.has(key) || this.cleared.has(key) ? [] : [own]));
    this.keep(added);
    this.header = header;
    if (lost.length + revived.length > 0) {
      this.progress.warn(
        `An edit of ${this.file} lost or changed ${counted(lost.length + revived.length, 'verdict')}. While the review runs, change them there.`,
      );
      this.rewrite(true);
    }
    return added;
  }

  /** Call `reconcile` first. Calls must not overlap. */
  async append(revisions: Revision[]): Promise<void> {
    const wanted = headerFor(revisions);
    await this.checkReadable(wanted, revisions);
    const { header } = this;
    const isOurs = !!header && this.stampNow() === this.stamp;
    if (!header || !isOurs || header.length < wanted.length) return this.rewrite(!isOurs, revisions);
    const descriptor = openSync(this.file, 'a');
    const { size } = fstatSync(descriptor);
    try {
      writeFileSync(descriptor, [...decisionLines(this.file, header, revisions)].join(''));
      fsyncSync(descriptor);
    } catch (error) {
      ftruncateSync(descriptor, size);
      throw fileError(error, this.file, 'write');
    } finally {
      closeSync(descriptor);
      this.stamp = this.stampNow();
    }
    this.keep(revisions);
  }

  close(): void {
    this.release();
  }

  private read(): Promise<DecisionFile> {
    this.stamp = this.stampNow();
    return existsSync(this.file)
      ? readDecisions(this.file, (message) => this.progress.warn(message))
      : Promise.resolve({ decisions: [] });
  }

  private keep(revisions: Revision[]): void {
    for (const { verdict, ...change } of revisions) {
      const key = keyOfChange(change);
      this.held.delete(key);
      if (verdict) this.held.set(key, { ...change, verdict });
      this.cleared[verdict ? 'delete' : 'add'](key);
    }
  }

  private textOf(header: DecisionHeader, revisions: Revision[]): string {
    return [...tableLines(this.file, [[...header]]), ...decisionLines(this.file, header, revisions)].join('');
  }

  private async checkReadable(header: DecisionHeader, revisions: Revision[]): Promise<void> {
    const text = this.textOf(
      header,
      revisions.map((own) => ({ ...own, verdict: 'accept' })),
    );
    const { decisions } = await decisionsIn(this.file, Buffer.from(text), () => {});
    const keys = new Set(decisions.map(keyOfChange));
    const odd = revisions.find((own) => !keys.has(keyOfChange(own)));
    if (odd)
      throw new InputError(
        `${excerpt(`${odd.head} ${odd.relation} ${odd.tail}`)} would not read back as it is`,
        'Spell it otherwise.',
        { file: this.file },
      );
  }

  /** All at once, so that a crash leaves the old file or the new. One that somebody else wrote is kept beside it. */
  private rewrite(isForeign: boolean, more: Revision[] = []): void {
    const { file } = this;
    const [all, isThere] = [[...this.held.values(), ...more], existsSync(file)];
    if (isForeign && isThere && statSync(file).size > 0)
      this.progress.warn(`${file} is written anew with its decisions alone. It is kept as it was in ${backUp(file)}.`);
    const [header, path] = [headerFor(all), isThere ? realpathSync(file) : file];
    const text = this.textOf(header, all);
    try {
      const descriptor = openSync(`${path}.new`, 'w', isThere ? statSync(path).mode : undefined);
      try {
        writeFileSync(descriptor, text);
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(`${path}.new`, path);
    } catch (error) {
      throw fileError(error, file, 'write');
    }
    [this.header, this.stamp] = [header, this.stampNow()];
    this.keep(more);
  }

  private stampNow(): string | undefined {
    const own = statSync(this.file, { throwIfNoEntry: false, bigint: true });
    return own && `${own.ino} ${own.size} ${own.mtimeNs} ${own.ctimeNs}`;
  }
}
