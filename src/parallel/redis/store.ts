// What runs and workers keep in Redis beside BullMQ's queue. Every key expires, so a killed process leaves nothing for long.
import type { Redis } from 'ioredis';
import { hashOfBytes } from '../../graph/snapshot.js';
import { sharedBytes } from '../../support/lists.js';
import { taskVersion } from '../task.js';

export const PREFIX = 'lacuna';
const WORKERS = `${PREFIX}:workers`;
const RUN_SECONDS = 120;
/** A worker that has not announced itself for this long is taken for gone. */
export const SILENCE_MILLISECONDS = 6000;
/** Far below Redis's limit of 512 MB on one value. */
const CHUNK_BYTES = 4 * 2 ** 20;

/** Each version has a queue of its own, so a worker never meets a task that it might answer differently. */
export function queueName(): string {
  return `tasks-${taskVersion()}`;
}

export interface WorkerCard {
  id: string;
  version: string;
  threads: number;
}

/** By the server's clock, since those of the machines may differ. */
async function now(redis: Redis): Promise<number> {
  const [seconds, microseconds] = (await redis.time()).map(Number);
  return 1000 * seconds + Math.floor(microseconds / 1000);
}

export async function announce(redis: Redis, card: WorkerCard): Promise<void> {
  const time = await now(redis);
  await redis
    .multi()
    .zremrangebyscore(WORKERS, 0, time - SILENCE_MILLISECONDS)
    .zadd(WORKERS, time, JSON.stringify(card))
    .pexpire(WORKERS, SILENCE_MILLISECONDS)
    .exec();
}

export async function withdraw(redis: Redis, card: WorkerCard): Promise<void> {
  await redis.zrem(WORKERS, JSON.stringify(card));
}

export async function liveWorkers(redis: Redis): Promise<WorkerCard[]> {
  const cards = await redis.zrangebyscore(WORKERS, (await now(redis)) - SILENCE_MILLISECONDS, '+inf');
  return cards.map((card) => JSON.parse(card) as WorkerCard);
}

/** Only while the run is there, or a late result would bring back a key that it has cleaned up. */
const PUSH_RESULT = `
  if redis.call('exists', KEYS[1]) == 1 then
    redis.call('rpush', KEYS[2], ARGV[1])
    redis.call('expire', KEYS[2], ARGV[2])
  end`;

/** The two keys of one run: its snapshots and shared data, in chunks by their hash; and the results that it has yet to take. */
export class RunStore {
  private readonly data: string;
  private readonly results: string;

  constructor(
    private readonly redis: Redis,
    run: string,
  ) {
    this.data = `${PREFIX}:run:${run}:data`;
    this.results = `${PREFIX}:run:${run}:results`;
  }

  async isAlive(): Promise<boolean> {
    return (await this.redis.exists(this.data)) === 1;
  }

  /** Keeps the run alive, and uploads the bytes unless they are there. `onChunk` tells that Redis is answering. */
  async provide(hash: string, pieces: Uint8Array[], onChunk: () => void): Promise<void> {
    const { redis, data } = this;
    await redis.expire(data, RUN_SECONDS);
    if (await this.holds(hash)) return;
    let chunks = 0;
    for (const piece of pieces) {
      for (let at = 0; at < piece.length; at += CHUNK_BYTES) {
        await redis.hset(data, `${hash} ${chunks++}`, Buffer.from(piece.subarray(at, at + CHUNK_BYTES)));
        await redis.expire(data, RUN_SECONDS);
        onChunk();
      }
    }
    await redis.hset(data, hash, chunks);
  }

  /** In shared memory; or nothing if Redis has lost them, in which case the run uploads them again. */
  async fetch(hash: string): Promise<Uint8Array | undefined> {
    const count = Number(await this.redis.hget(this.data, hash));
    const chunks: Buffer[] = [];
    while (chunks.length < count) {
      const chunk = await this.redis.hgetBuffer(this.data, `${hash} ${chunks.length}`);
      if (!chunk) return undefined;
      chunks.push(chunk);
    }
    if (chunks.length === 0) return undefined;
    if (hashOfBytes(chunks) !== hash) throw new Error('the data in Redis does not match its hash');
    return sharedBytes(...chunks);
  }

  async pushResult(result: Buffer): Promise<void> {
    await this.redis.eval(PUSH_RESULT, 2, this.data, this.results, result, RUN_SECONDS);
  }

  /** Waits up to `seconds` for one, and holds up the connection meanwhile. */
  async takeResult(seconds: number): Promise<Buffer | undefined> {
    return (await this.redis.blpopBuffer(this.results, seconds))?.[1];
  }

  async remove(): Promise<void> {
    await this.redis.del(this.data, this.results);
  }

  /** A restart in the middle of an upload leaves its end without its start. */
  private async holds(hash: string): Promise<boolean> {
    const count = Number(await this.redis.hget(this.data, hash));
    const found = await Promise.all(
      Array.from({ length: count }, (_, i) => this.redis.hexists(this.data, `${hash} ${i}`)),
    );
    return count > 0 && !found.includes(0);
  }
}
