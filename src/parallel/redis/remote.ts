// Runs tasks on other machines. The run holds the only record of what is finished: it takes the first result of each task,
// and again and again puts back whatever Redis lacks. So a lost worker or an emptied Redis costs time and nothing else.
import { randomUUID } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { Queue } from 'bullmq';
import { hashOfBytes, snapshotHash, snapshotOf } from '../../graph/snapshot.js';
import { messageOf } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import type { Executor, Work } from '../executor.js';
import { taskVersion } from '../task.js';
import { connect, type Connection, evictionsOf, STOP_EVICTING, within } from './connection.js';
import { resultSchema, type Ticket } from './messages.js';
import { liveWorkers, PREFIX, queueName, RunStore } from './store.js';

/** How often the run looks at its workers and at what Redis holds. */
const CHECK_MILLISECONDS = 1000;
/** So few are queued at a time that runs which share workers take turns. */
const QUEUED_PER_THREAD = 2;
/** How often one task is put back. A restart loses it once, and a server that evicts keys would for ever. */
const MOST_LOSSES = { evicting: 2, otherwise: 10 };
const CLOSING_MILLISECONDS = 3000;
/** A Redis that is out of memory or read-only stays so, while these pass. */
const PASSING = /^(LOADING|NOSCRIPT|BUSY)|Connection is closed|ECONN|EPIPE/;

export class Remote implements Executor {
  private readonly id = randomUUID();
  private readonly store: RunStore;
  private readonly queue: Queue<Ticket>;
  /** By their numbers, the tasks that are out: each one's ticket and its position in the batch. */
  private readonly out = new Map<number, { ticket: Ticket; position: number; losses?: number }>();
  private issued = 0;
  private batches = 0;
  private room = 0;
  private hasEnded = false;
  private mayEvict = false;
  /** The keys that Redis had evicted before this run, and when the last result came. */
  private evictedBefore = 0;
  private lastResult = 0;
  /** When Redis last answered, and when a worker of this version was last seen. */
  private readonly heard = { redis: 0, worker: 0 };
  private otherVersions: string[] = [];

  private constructor(
    private readonly connection: Connection,
    private readonly waitSeconds: number,
    private readonly progress: Progress,
  ) {
    const { redis, bullmq } = connection;
    this.store = new RunStore(redis, this.id);
    this.queue = new bullmq.Queue<Ticket>(queueName(), {
      connection: redis,
      prefix: PREFIX,
      skipVersionCheck: true,
      streams: { events: { maxLen: 0 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // The watch tells of an outage once, and this would at every try to reconnect.
    this.queue.on('error', () => {});
  }

  /** Gives up after `waitSeconds` without a worker, or without an answer from Redis. */
  static async open(url: string, waitSeconds: number, progress: Progress): Promise<Remote> {
    const connection = await connect(url);
    const { policy, evicted } = await evictionsOf(connection.redis);
    if (policy)
      progress.warn(
        `Redis at ${connection.address} has the maxmemory-policy ${policy}, and may drop tasks when it is full. ${STOP_EVICTING}.`,
      );
    const remote = new Remote(connection, waitSeconds, progress);
    remote.evictedBefore = evicted;
    remote.mayEvict = policy !== undefined;
    return remote;
  }

  async run(work: Work, positions: number[], finish: (position: number, output: unknown) => void): Promise<void> {
    const shared = serialize(work.shared);
    const common = {
      run: this.id,
      batch: this.batches++,
      kind: work.kind.name,
      graphs: work.graphs.map(({ index }) => snapshotHash(index)),
      shared: hashOfBytes([shared]),
    };
    const data = new Map<string, Uint8Array[]>([[common.shared, [shared]]]);
    work.graphs.forEach(({ index }, i) => data.set(common.graphs[i], snapshotOf(index)));
    const ticketOf = (position: number): Ticket => ({
      ...common,
      task: this.issued++,
      input: serialize(work.inputs[position]).toString('base64'),
    });
    await this.watched(async () => {
      for (let next = 0, checked = -Infinity; !this.hasEnded && (next < positions.length || this.out.size > 0);) {
        try {
          if (performance.now() - checked > CHECK_MILLISECONDS) {
            await this.mend(data);
            checked = performance.now();
          }
          while (next < positions.length && this.out.size < this.room) {
            const ticket = ticketOf(positions[next]);
            this.out.set(ticket.task, { ticket, position: positions[next++] });
            await this.enqueue(ticket);
          }
          await this.collect(finish);
        } catch (error) {
          if (!PASSING.test(messageOf(error)))
            throw new Error(
              `Redis at ${this.connection.address}: ${messageOf(error)}${/OOM/.test(messageOf(error)) ? ` Raise its maxmemory. ${STOP_EVICTING}.` : ''}`,
              { cause: error },
            );
          await within(CHECK_MILLISECONDS, new Promise(() => {}));
        }
      }
    });
  }

  async close(): Promise<void> {
    const { redis } = this.connection;
    this.hasEnded = true;
    const clean = async (): Promise<void> => {
      await this.store.remove();
      for (const task of this.out.keys()) await this.queue.remove(this.jobId(task));
      await this.queue.close();
    };
    // What cannot be removed now expires by itself.
    if (redis.status === 'ready')
      await within(
        CLOSING_MILLISECONDS,
        clean().catch(() => {}),
      );
    redis.disconnect();
  }

  /** Counts the workers, and puts back the data and the tasks that Redis has lost. */
  private async mend(data: Map<string, Uint8Array[]>): Promise<void> {
    const workers = await liveWorkers(this.connection.redis);
    const own = workers.filter(({ version }) => version === taskVersion());
    const others = [...new Set(workers.filter((card) => !own.includes(card)).map(({ version }) => version))];
    if (own.length > 0 && others.some((version) => !this.otherVersions.includes(version)))
      this.progress.warn(`Workers of version ${others.join(' and ')} are left idle, since this is ${taskVersion()}.`);
    this.otherVersions = others;
    this.room = QUEUED_PER_THREAD * own.reduce((sum, { threads }) => sum + threads, 0);
    const hasEvicted = (await evictionsOf(this.connection.redis)).evicted > this.evictedBefore;
    const vanished = (): Error =>
      new Error(
        `tasks have vanished${hasEvicted ? `, since it evicts keys. ${STOP_EVICTING}` : '. See what deletes its keys'}, and go on with --resume.`,
      );
    // The list of workers may be evicted too.
    if (own.length === 0 && hasEvicted) throw vanished();
    if (own.length === 0) return;
    const note = (): void => void (this.heard.redis = this.heard.worker = performance.now());
    note();
    for (const [hash, pieces] of data) await this.store.provide(hash, pieces, note);
    // An eviction may also leave a task's name in the queue without the task, and then it is only silent.
    if (hasEvicted && performance.now() - this.lastResult > 1000 * this.waitSeconds) throw vanished();
    for (const task of this.out.values()) {
      if ((await this.queue.getJobState(this.jobId(task.ticket.task))) !== 'unknown') continue;
      if ((task.losses = 1 + (task.losses ?? 0)) > MOST_LOSSES[hasEvicted ? 'evicting' : 'otherwise']) throw vanished();
      await this.enqueue(task.ticket);
    }
  }

  /** Takes one result, if one comes soon. A second result of a task is dropped. */
  private async collect(finish: (position: number, output: unknown) => void): Promise<void> {
    const bytes = await this.store.takeResult(CHECK_MILLISECONDS / 4000);
    this.heard.redis = performance.now();
    const result = bytes && resultSchema.parse(deserialize(bytes));
    const task = result && this.out.get(result.task);
    if (!task) return;
    this.out.delete(result.task);
    this.lastResult = performance.now();
    if ('failure' in result)
      throw new Error(`a worker could not do a task of the kind "${task.ticket.kind}": ${result.failure}`);
    finish(task.position, result.output);
  }

  private async enqueue(ticket: Ticket): Promise<void> {
    await this.queue.add(ticket.kind, ticket, { jobId: this.jobId(ticket.task) });
  }

  private jobId(task: number): string {
    return `${this.id}-${task}`;
  }

  /** Says so when the work is held up, and fails when that lasts. Commands to a Redis that is away would wait for ever. */
  private async watched(work: () => Promise<void>): Promise<void> {
    const { heard, waitSeconds, connection } = this;
    this.lastResult = heard.redis = heard.worker = performance.now();
    const done = work().then(() => true);
    for (let told = ''; !(await within(CHECK_MILLISECONDS / 4, done));) {
      const silence = performance.now() - heard.worker;
      const isRedisAway =
        connection.redis.status !== 'ready' || performance.now() - heard.redis > 2 * CHECK_MILLISECONDS;
      const [problem, remedy] = isRedisAway
        ? [`Redis at ${connection.address} does not answer`, 'Start it again']
        : this.otherVersions.length > 0
          ? [
              `The workers at ${connection.address} are of version ${this.otherVersions.join(' and ')}, and this is ${taskVersion()}`,
              'Install the same release on every machine',
            ]
          : [`No worker is connected to Redis at ${connection.address}`, 'Start one with "lacuna worker --redis URL"'];
      if (silence < 2 * CHECK_MILLISECONDS) told = '';
      else if (silence > 1000 * waitSeconds)
        throw new Error(
          `${problem}. ${remedy}, and go on with --resume; --redis-wait sets how long to wait.${this.mayEvict ? ` Redis may also be full, and dropping keys. ${STOP_EVICTING}.` : ''}`,
        );
      else if (told !== problem) this.progress.warn(`${(told = problem)}. Waiting up to ${waitSeconds} s.`);
    }
  }
}
