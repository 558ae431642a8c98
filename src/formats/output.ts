// Every file is written under a temporary name and then renamed, so a reader never sees half of one.
import {
  createWriteStream,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { codeOf, InputError } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';

export interface OutputFile {
  path: string;
  content: Iterable<string> | Uint8Array;
  /** Whether the content is compressed already, if its name says so. */
  isPacked?: boolean;
}

const unfinished = new Set<string>();
let onChange: ((files: ReadonlySet<string>) => void) | undefined;
let serial = 0;

/** Tells a listener whenever the set of temporary files changes, so that a command can remove them if interrupted. */
export function watchUnfinished(listener: (files: ReadonlySet<string>) => void): void {
  onChange = listener;
}

/** Writes all the files, or (if one fails) none. A name that ends in `.gz` is gzipped. */
export async function writeFiles(...files: OutputFile[]): Promise<void> {
  const renames: [string, string][] = [];
  const cleared = new Set<string>();
  let current = '';
  try {
    for (const { path, content, isPacked } of files) {
      const existing = statSync((current = path), { throwIfNoEntry: false });
      if (existing?.isDirectory())
        throw new InputError('this is a folder, where a file is needed', 'Name a file.', { file: path });
      // A device or a pipe is written to, never replaced.
      let target = path;
      const fd = existing?.isFile() || existing?.isSocket() ? descriptorOf(path) : undefined;
      if (fd === undefined && (!existing || existing.isFile())) {
        const final = existing ? realpathSync(path) : path;
        mkdirSync(dirname(final), { recursive: true });
        if (!cleared.has(dirname(final))) clearLeftovers(dirname(final));
        cleared.add(dirname(final));
        target = join(dirname(final), `.${basename(final)}.${process.pid}-${serial++}.tmp`);
        renames.push([target, final]);
        unfinished.add(target);
        onChange?.(unfinished);
      }
      const chunks = content instanceof Uint8Array ? [content] : batched(content);
      const stream = createWriteStream(target, {
        mode: existing?.mode,
        fd,
        autoClose: fd === undefined,
        flush: target !== path,
      });
      await (/\.gz$/i.test(path) && !isPacked ? pipeline(chunks, createGzip(), stream) : pipeline(chunks, stream));
    }
    for (const [temporary, final] of renames) renameSync(temporary, final);
  } catch (error) {
    for (const [temporary] of renames) rmSync(temporary, { force: true });
    throw fileError(error, current, 'write');
  } finally {
    for (const [temporary] of renames) unfinished.delete(temporary);
    onChange?.(unfinished);
  }
}

/** Removes the temporary files of runs that were killed: those whose process is gone. */
function clearLeftovers(folder: string): void {
  for (const name of readdirSync(folder)) {
    const [, pid] = /^\..+[.-](\d+)-\d+\.tmp$/.exec(name) ?? [];
    try {
      if (pid) process.kill(Number(pid), 0);
    } catch (error) {
      if (codeOf(error) === 'ESRCH') rmSync(join(folder, name), { force: true });
    }
  }
}

/** A stream that the caller has opened, such as standard output, is written where it stands: it may be a log that is appended to. */
export function descriptorOf(path: string): number | undefined {
  const [, name, number] = /^\/dev\/std(out|err)$|^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(resolve(path)) ?? [];
  return name ? (name === 'out' ? 1 : 2) : number ? Number(number) : undefined;
}

/** Permissions do not show a read-only disk, so a file is made and removed. */
function checkWritable(folder: string): void {
  const probe = join(folder, `.lacuna-${process.pid}-${serial++}.tmp`);
  try {
    writeFileSync(probe, '', { flag: 'wx' });
    rmSync(probe);
  } catch (error) {
    throw fileError(error, folder, 'write');
  }
}

/** Indented, with each list of numbers on one line. */
export function jsonFile(path: string, value: unknown): OutputFile {
  const text = JSON.stringify(value, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s/g, ''));
  return { path, content: [`${text}\n`] };
}

/** Refuses, before any work is done, an output that is an input, a folder, below a file, or where nothing can be written. */
export function checkOutputs(outputs: (string | undefined)[], inputs: (string | undefined)[]): void {
  const statOf = (path: string): ReturnType<typeof statSync> => statSync(path, { throwIfNoEntry: false });
  for (const file of outputs.filter((path) => path !== undefined)) {
    let output;
    try {
      output = statOf(file);
      let folder = dirname(output?.isFile() ? realpathSync(file) : file);
      for (; !output && !statOf(folder)?.isDirectory(); folder = dirname(folder)) {
        if (statOf(folder))
          throw new InputError('this is a file, where a folder is needed', 'Choose another path.', { file: folder });
      }
      if ((!output || output.isFile()) && descriptorOf(file) === undefined) checkWritable(folder);
    } catch (error) {
      throw fileError(error, file, 'write');
    }
    if (output?.isDirectory())
      throw new InputError('this is a folder, where a file is needed', 'Name a file.', { file });
    for (const input of inputs.filter((path): path is string => path !== undefined && existsSync(path)).map(statOf)) {
      if (output?.isFile() && input?.dev === output.dev && input.ino === output.ino) {
        throw new InputError('this is one of the inputs, and would be overwritten', 'Write to another path.', { file });
      }
    }
  }
}

export function* batched(pieces: Iterable<string>): Iterable<string> {
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < 65_536) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}
