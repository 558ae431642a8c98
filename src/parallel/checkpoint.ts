// The outputs of finished tasks, in a file that only grows. A task is known by a hash of all that it depends on, so a
// changed graph, setting or release can never be answered from an earlier run.
import { createHash } from 'node:crypto';
import { appendFileSync, closeSync, mkdirSync, openSync, readSync, rmSync, statSync, truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { snapshotHash } from '../graph/snapshot.js';
import { InputError, messageOf } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';
import type { Progress } from '../support/progress.js';
import type { Work } from './executor.js';
import { fingerprint } from './fingerprint.js';
import { taskVersion } from './task.js';

const OPENING = Buffer.from('Lacuna checkpoint\n');
/** A record is its length, a checksum of the rest, the task's key and its output. */
const BYTES = { length: 4, checksum: 8, key: 32 };
/** A job that ends sooner never touches the disk. */
const WAIT_MILLISECONDS = 1000;

export interface SavedBatch {
  /** The outputs that an earlier run saved, by position. */
  restore(): Map<number, unknown>;
  save(position: number, output: unknown): void;
}

export class Checkpoint {
  /** Where each earlier task's record begins. */
  private readonly offsets = new Map<string, number>();
  private readonly started = performance.now();
  private unwritten: Buffer[] = [];
  /** The bytes of the file up to the end of its last whole record. */
  private size = 0;
  private hasFailed = false;
  private hasRestored = false;

  constructor(
    private readonly file: string,
    private readonly resume: boolean,
    private readonly progress: Progress,
  ) {
    try {
      if (statSync(file, { throwIfNoEntry: false })) this.scan();
    } catch (error) {
      throw fileError(error, file, 'read');
    }
    if (resume && this.offsets.size === 0)
      progress.warn(`${file}: no finished tasks are saved here, so the work starts afresh.`);
    if (!resume && this.offsets.size > 0)
      progress.warn(`${file} holds the tasks of a run that was cut short. --resume would use them.`);
  }

  batch({ kind, graphs, shared, inputs }: Omit<Work, 'kind'> & { kind: { name: string } }): SavedBatch {
    let common: Buffer | undefined;
    const keyOf = (position: number): Buffer => {
      common ??= fingerprint([taskVersion(), kind.name, graphs.map(({ index }) => snapshotHash(index)), shared]);
      return fingerprint([common, inputs[position]]);
    };
    return {
      restore: () => {
        const outputs = new Map<number, unknown>();
        for (let i = 0; this.resume && this.offsets.size > 0 && i < inputs.length; i++) {
          const offset = this.offsets.get(keyOf(i).toString('hex'));
          const record = offset === undefined ? undefined : this.read(offset);
          if (record) outputs.set(i, deserialize(record.subarray(BYTES.key)));
        }
        if (this.resume && this.offsets.size > 0 && outputs.size === 0 && !this.hasRestored)
          this.progress.warn(
            `${this.file} is from other data, settings or another release, so the work starts afresh.`,
          );
        this.hasRestored = true;
        return outputs;
      },
      save: (position, output) => this.append(Buffer.concat([keyOf(position), serialize(output)])),
    };
  }

  remove(): void {
    if (this.size > 0) rmSync(this.file, { force: true });
  }

  /** A full disk costs the checkpoint, and not the run. */
  private append(record: Buffer): void {
    if (this.hasFailed) return;
    const length = Buffer.alloc(BYTES.length);
    length.writeUInt32LE(record.length);
    this.unwritten.push(length, checksumOf(record), record);
    if (performance.now() - this.started < WAIT_MILLISECONDS) return;
    const bytes = Buffer.concat(this.size === 0 ? [OPENING, ...this.unwritten] : this.unwritten);
    this.unwritten = [];
    try {
      if (this.size === 0) mkdirSync(dirname(this.file), { recursive: true });
      this.size += bytes.length;
      appendFileSync(this.file, bytes);
    } catch (error) {
      this.hasFailed = true;
      this.progress.warn(
        `${this.file}: finished tasks cannot be saved (${messageOf(error)}). The work goes on without.`,
      );
    }
  }

  /** Cuts off a last record that a kill left half-written. */
  private scan(): void {
    const { file } = this;
    const opening = statSync(file).isFile() ? this.bytesAt(0, OPENING.length) : undefined;
    if (!opening?.equals(OPENING.subarray(0, opening.length)))
      throw new InputError(
        'this is not a checkpoint, and would be overwritten',
        'Name another file with --checkpoint.',
        { file },
      );
    this.size = opening.length === OPENING.length ? OPENING.length : 0;
    for (let record; this.size > 0 && (record = this.read(this.size));) {
      this.offsets.set(record.toString('hex', 0, BYTES.key), this.size);
      this.size += BYTES.length + BYTES.checksum + record.length;
    }
    truncateSync(file, this.size);
  }

  private read(offset: number): Buffer | undefined {
    const header = this.bytesAt(offset, BYTES.length + BYTES.checksum);
    if (header.length < BYTES.length + BYTES.checksum) return undefined;
    const record = this.bytesAt(offset + header.length, header.readUInt32LE());
    return checksumOf(record).equals(header.subarray(BYTES.length)) ? record : undefined;
  }

  /** Fewer where the file ends first. */
  private bytesAt(offset: number, length: number): Buffer {
    const bytes = Buffer.alloc(Math.min(length, statSync(this.file).size - offset));
    const descriptor = openSync(this.file, 'r');
    try {
      return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset));
    } finally {
      closeSync(descriptor);
    }
  }
}

function checksumOf(record: Buffer): Buffer {
  return createHash('sha256').update(record).digest().subarray(0, BYTES.checksum);
}
