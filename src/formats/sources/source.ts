// Stored bytes with a name: a file, a pipe, or a member of an archive. Each can be read more than once.
import { createReadStream, existsSync, type Stats, statSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { InputError } from '../../support/errors.js';
import { fileError } from '../../support/file-errors.js';
import { LIMITS, mebibytes } from '../limits.js';

const CHUNK_BYTES = 2 ** 20;

/** What one stored file may unpack to, through all the layers that it has. */
export class Allowance {
  stored = 0;
  private unpacked = 0;

  spend(bytes: number, file: string): void {
    this.check(bytes, file);
    this.unpacked += bytes;
  }

  /** For a size that is declared, before any of it is unpacked. */
  check(bytes: number, file: string): void {
    if (this.unpacked + bytes > Math.max(LIMITS.unzippedBytes, LIMITS.unzipRatio * this.stored)) {
      const problem = `it unzips to over ${mebibytes(LIMITS.unzippedBytes)} and over ${LIMITS.unzipRatio} times its size`;
      throw new InputError(problem, 'If that is right, unzip it first.', { file });
    }
  }
}

export abstract class Source {
  /** How many of its unpacked bytes have been charged, so that a second reading is free. */
  charged = 0;

  constructor(
    readonly file: string,
    readonly size: number,
    readonly allowance = new Allowance(),
  ) {}

  /** With `isLast`, nothing need be kept for another reading. */
  abstract stored(isLast: boolean): AsyncGenerator<Buffer, void>;

  /** The regular file at a path that is relative to this one, if there is one. */
  beside(path: string): Source | undefined {
    const file = join(dirname(this.file), path);
    return existsSync(file) && statSync(file).isFile() ? sourceOf(file) : undefined;
  }
}

/** A file may be read several times, and must stay the same from the first byte to the last. */
export class FileSource extends Source {
  constructor(
    file: string,
    private readonly stats: Stats,
  ) {
    super(file, stats.size);
  }

  async *stored(): AsyncGenerator<Buffer, void> {
    let read = 0;
    for await (const chunk of createReadStream(this.file, { highWaterMark: CHUNK_BYTES }) as AsyncIterable<Buffer>) {
      this.allowance.stored = Math.max(this.allowance.stored, (read += chunk.length));
      this.checkSame();
      yield chunk;
    }
    this.checkSame();
  }

  private checkSame(): void {
    const now = statOf(this.file);
    if (now.mtimeMs !== this.stats.mtimeMs || now.size !== this.size || now.ino !== this.stats.ino)
      throw new InputError('the file was changed while it was read', 'Wait until it has been written, and try again.', {
        file: this.file,
      });
  }
}

/** Bytes in memory. `siblings` are the other members of its archive, by their `file`. */
export class HeldSource extends Source {
  constructor(
    file: string,
    private readonly chunks: Buffer[],
    allowance?: Allowance,
    private readonly siblings?: Map<string, Source>,
  ) {
    super(
      file,
      chunks.reduce((sum, { length }) => sum + length, 0),
      allowance,
    );
    if (!allowance) this.allowance.stored = this.size;
  }

  stored(): AsyncGenerator<Buffer, void> {
    return evenChunks(this.chunks);
  }

  override beside(path: string): Source | undefined {
    return this.siblings?.get(posix.join(posix.dirname(this.file), path));
  }
}

const pipes = new Map<string, Source>();

/** A pipe gives its bytes once, so those that are looked at first are kept. */
class PipeSource extends Source {
  private readonly kept: Buffer[] = [];
  private readonly rest: AsyncGenerator<Buffer, void>;

  constructor(private readonly path: string) {
    super(path === '-' ? 'standard input' : path, 0);
    this.rest = evenChunks(path === '-' ? process.stdin : createReadStream(path));
  }

  async *stored(isLast: boolean): AsyncGenerator<Buffer, void> {
    if (isLast) pipes.delete(this.path);
    yield* this.kept;
    for (let next; !(next = await this.rest.next()).done;) {
      this.allowance.stored += next.value.length;
      if (!isLast) this.kept.push(next.value);
      yield next.value;
    }
  }
}

/** `-` is standard input. */
export function sourceOf(path: string | Source): Source {
  if (typeof path !== 'string') return path;
  const stats = path === '-' ? undefined : statOf(path);
  if (stats?.isFile() || stats?.isDirectory()) return new FileSource(path, stats);
  const pipe = pipes.get(path) ?? new PipeSource(path);
  pipes.set(path, pipe);
  return pipe;
}

export function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw fileError(error, path, 'read');
  }
}

/** Formats and layouts are told from the first chunk, so it must not depend on how the bytes happened to arrive. */
export async function* evenChunks(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Buffer, void> {
  let [held, length] = [[] as Buffer[], 0];
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const piece = chunk.subarray(at, at + CHUNK_BYTES - length);
      held.push(piece);
      at += piece.length;
      if ((length += piece.length) < CHUNK_BYTES) continue;
      yield held.length === 1 ? piece : Buffer.concat(held);
      [held, length] = [[], 0];
    }
  }
  if (length > 0) yield Buffer.concat(held);
}
