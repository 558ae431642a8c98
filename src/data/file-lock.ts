// Keeps a second server from a file that one is writing to.
import { existsSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { codeOf, InputError } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';

const held = new Set<string>();

/** Returns what releases it. */
export function takeLock(file: string): () => void {
  const lock = `${existsSync(file) ? realpathSync(file) : file}.lock`;
  writeLock(lock, file);
  return () => {
    rmSync(lock, { force: true });
    held.delete(resolve(lock));
  };
}

/** The lock holds its owner's process id, so that one which a killed server left can be taken over. */
function writeLock(lock: string, file: string): void {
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
    writeLock(lock, file);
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
