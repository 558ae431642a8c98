import { availableParallelism } from 'node:os';
import { work } from '../commands/worker.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import { InputError } from '../support/errors.js';
import { counted } from '../support/wording.js';
import { command } from './command.js';

export const workerCommand = command({
  name: 'worker',
  isDeterministic: true,
  operands: '',
  summary: 'Serve tasks to commands that were given the same --redis, until interrupted',
  example: 'lacuna worker --redis redis://localhost:6379',
  options: { redis: { ...DISTRIBUTION_OPTIONS.redis, help: 'URL of the Redis server to take tasks from' }, ...COMMON },
  required: ['redis'],
  async run(operands, { redis, threads = availableParallelism() }, progress) {
    if (operands.length > 0) throw new InputError('a worker reads no files', `For example: ${this.example}`);

    const stop = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());
    const json = await work(redis, threads, progress, stop.signal);
    // BullMQ cannot close its own connection while Redis is away, and that would keep the process alive.
    setTimeout(() => process.exit(), 500).unref();
    return { json, text: `Served ${counted(json.tasks, 'task')}.` };
  },
});
