// Serves tasks from Redis. They run on threads even if there is only one, so that this thread stays free to keep their locks.
import { randomUUID } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import type { GraphIndex } from '../../graph/graph-index.js';
import { openSnapshot } from '../../graph/snapshot.js';
import { messageOf } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { whole } from '../../support/wording.js';
import { taskVersion } from '../task.js';
import { type Pool, startPool } from '../threads.js';
import { connect, within } from './connection.js';
import { check, type Result, type TaskSchema, type Ticket, ticketSchema } from './messages.js';
import { announce, PREFIX, queueName, RunStore, SILENCE_MILLISECONDS, withdraw } from './store.js';

export interface Served {
  tasks: number;
  /** How many times a graph was fetched. */
  snapshots: number;
}

/** A task whose worker has died goes to another after about the sum of these. */
const LOCKING = { lockDuration: SILENCE_MILLISECONDS, stalledInterval: 2000 };
/** A run uses up to seven graphs. */
const KEPT = { graphs: 16, shared: 4 };
const CLOSING_MILLISECONDS = 3000;

/** Values that take a while to fetch, by their hash. Those that were used longest ago go first. */
class Recent<Value> {
  private readonly values = new Map<string, Promise<Value | undefined>>();

  constructor(private readonly most: number) {}

  async get(key: string, fetch: () => Promise<Value | undefined>): Promise<Value | undefined> {
    const pending = this.values.get(key) ?? fetch();
    this.values.delete(key);
    this.values.set(key, pending);
    for (const [oldest] of this.values) if (this.values.size > this.most) this.values.delete(oldest);
    if ((await pending.catch(() => undefined)) === undefined) this.values.delete(key);
    return pending;
  }
}

class Service {
  readonly served: Served = { tasks: 0, snapshots: 0 };
  private readonly graphs = new Recent<GraphIndex>(KEPT.graphs);
  private readonly shared = new Recent<Uint8Array>(KEPT.shared);

  constructor(
    private readonly pool: Pool,
    private readonly schemas: Map<string, TaskSchema>,
    private readonly progress: Progress,
  ) {}

  /** Nothing, if the run has ended or Redis has lost its data. A run that is still there then sends the task again. */
  async answer(ticket: Ticket, store: RunStore): Promise<Result | undefined> {
    const { task, kind } = ticket;
    const schema = this.schemas.get(kind);
    if (schema?.graphs !== ticket.graphs.length) throw new Error('there is no such kind of task');
    const input: unknown = deserialize(Buffer.from(ticket.input, 'base64'));
    check(schema.input, input, 'input');
    const shared = await this.shared.get(`${kind} ${ticket.shared}`, async () => {
      const bytes = await store.fetch(ticket.shared);
      if (bytes) check(schema.shared, deserialize(Buffer.from(bytes)), 'shared');
      return bytes;
    });
    const found = await Promise.all(
      ticket.graphs.map((hash) => this.graphs.get(hash, () => this.fetchGraph(hash, store))),
    );
    const graphs = found.filter((graph) => graph !== undefined);
    if (!shared || graphs.length < found.length) return undefined;
    const output = await this.pool.run({
      batch: [ticket.run, ticket.batch, kind, ticket.shared, ...ticket.graphs].join(),
      kind,
      graphs: graphs.map((index, i) => ({ name: ticket.graphs[i], index })),
      shared,
      input,
    });
    this.served.tasks++;
    return { task, output };
  }

  private async fetchGraph(hash: string, store: RunStore): Promise<GraphIndex | undefined> {
    const bytes = await store.fetch(hash);
    if (!bytes) return undefined;
    this.served.snapshots++;
    this.progress.tell?.(`Fetched graph ${hash.slice(0, 12)}, of ${whole(bytes.length)} bytes.`);
    return openSnapshot(bytes);
  }
}

/** Until `signal` aborts. Tasks that are under way then go to other workers. */
export async function serveTasks(
  url: string,
  { threads, entry, schemas }: { threads: number; entry: URL; schemas: Map<string, TaskSchema> },
  progress: Progress,
  signal: AbortSignal,
): Promise<Served> {
  const { redis, bullmq, address } = await connect(url);
  const pool = await startPool(threads, entry);
  const service = new Service(pool, schemas, progress);
  const handle = async ({ data }: { data: unknown }): Promise<void> => {
    const { data: ticket } = ticketSchema.safeParse(data);
    if (!ticket) return progress.warn('Dropped a job that is not a task.');
    const store = new RunStore(redis, ticket.run);
    if (!(await store.isAlive())) return;
    const result = await service.answer(ticket, store).catch((error: unknown): Result | undefined => {
      if (signal.aborted) return undefined;
      progress.warn(`Could not do a task: ${messageOf(error)}.`);
      return { task: ticket.task, failure: messageOf(error) };
    });
    if (result) await store.pushResult(serialize(result));
  };
  const worker = new bullmq.Worker(queueName(), handle, {
    ...LOCKING,
    connection: redis,
    prefix: PREFIX,
    skipVersionCheck: true,
    concurrency: threads + 1,
    runRetryDelay: 500,
  });
  // Lost locks and connections are mended by the run, and an outage is told of once, below.
  worker.on('error', () => {});

  const card = { id: randomUUID(), version: taskVersion(), threads };
  const stopped = new Promise<true>((resolve) => signal.addEventListener('abort', () => resolve(true)));
  progress.tell?.(`Serving tasks of version ${card.version} from Redis at ${address}.`);
  for (let trouble = ''; !signal.aborted; await within(SILENCE_MILLISECONDS / 6, stopped)) {
    const announced = redis.status === 'ready' ? announce(redis, card).then(() => '', messageOf) : undefined;
    const now = (announced && (await within(SILENCE_MILLISECONDS, announced))) ?? 'it does not answer';
    if (now !== trouble)
      progress.warn(now ? `Cannot use Redis at ${address}: ${now}. Trying on.` : `Redis at ${address} is back.`);
    trouble = now;
  }
  const paused = worker.pause(true);
  await pool.destroy();
  await within(CLOSING_MILLISECONDS, Promise.allSettled([withdraw(redis, card), paused.then(() => worker.close())]));
  redis.disconnect();
  return service.served;
}
