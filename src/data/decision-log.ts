// The decisions file of a running review. Rows are only ever added, and each is on disk before `append` returns.
import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Decision } from '../completion/review/decisions.js';
import { backUp } from '../formats/output-folder.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { type DecisionHeader, decisionLines, headerFor, readDecisions } from '../formats/changes/decision-file.js';
import { tableLines } from '../formats/tables/table-writer.js';
import type { Fact } from '../graph/vocabulary.js';
import { codeOf, InputError } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';
import type { Progress } from '../support/progress.js';

export class DecisionLog {
  private constructor(
    private readonly file: string,
    private readonly lock: string,
    readonly found: Decision[],
    private readonly header: DecisionHeader,
  ) {}

  static async open(file: string, progress: Progress): Promise<DecisionLog> {
    if (!/\.(tsv|csv|txt)$/i.test(file))
      throw new InputError('decisions are kept in a plain table', 'End the name in .tsv or .csv.', { file });
    checkOutputs([file], []);
    mkdirSync(dirname(file), { recursive: true });
    const lock = `${existsSync(file) ? realpathSync(file) : file}.lock`;
    takeLock(lock, file);
    try {
      const { decisions, header } = existsSync(file)
        ? await readDecisions(file, (message) => progress.warn(message))
        : { decisions: [], header: undefined };
      const wanted = header ?? headerFor(decisions);
      if (!header) {
        if (existsSync(file) && statSync(file).size > 0)
          progress.warn(`${file} is written anew with its decisions alone. It is kept as it was in ${backUp(file)}.`);
        await writeFiles({
          path: file,
          content: [...tableLines(file, [[...wanted]]), ...decisionLines(file, wanted, decisions)],
        });
      }
      return new DecisionLog(file, lock, decisions, wanted);
    } catch (error) {
      rmSync(lock, { force: true });
      throw error;
    }
  }

  /** The file is opened each time, since an editor may have put another in its place. */
  append(changes: (Fact & Partial<Decision>)[]): void {
    const descriptor = openSync(this.file, 'a');
    const { size } = fstatSync(descriptor);
    try {
      writeFileSync(
        descriptor,
        [
          ...tableLines(this.file, size === 0 ? [[...this.header]] : []),
          ...decisionLines(this.file, this.header, changes),
        ].join(''),
      );
      fsyncSync(descriptor);
    } catch (error) {
      ftruncateSync(descriptor, size);
      throw fileError(error, this.file, 'write');
    } finally {
      closeSync(descriptor);
    }
  }

  close(): void {
    rmSync(this.lock, { force: true });
    held.delete(resolve(this.lock));
  }
}

const held = new Set<string>();

/** The lock holds its owner's process id, so that one which a killed server left can be taken over. */
function takeLock(lock: string, file: string): void {
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx' });
    held.add(resolve(lock));
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw fileError(error, lock, 'write');
    const owner = Number(readFileSync(lock, 'utf8'));
    if (owner === process.pid ? held.has(resolve(lock)) : isRunning(owner))
      throw new InputError(
        `another server (process ${owner}) is writing to this file`,
        `Stop it, or name another file with --decisions. If there is none, remove ${lock}.`,
        { file },
      );
    rmSync(lock, { force: true });
    takeLock(lock, file);
  }
}

function isRunning(pid: number): boolean {
  try {
    // A process that was killed and not yet collected still answers.
    return (
      pid > 0 &&
      process.kill(pid, 0) &&
      !(existsSync(`/proc/${pid}/stat`) && readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z '))
    );
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
