import type { Served } from '../parallel/redis/service.js';
import type { Progress } from '../support/progress.js';
import { THREAD_ENTRY } from './runtime/task-kinds.js';

/** Serves the tasks of every engine from Redis, until `signal` aborts. */
export async function work(url: string, threads: number, progress: Progress, signal: AbortSignal): Promise<Served> {
  const [{ serveTasks }, { TASK_SCHEMAS }] = await Promise.all([
    import('../parallel/redis/service.js'),
    import('./runtime/task-schemas.js'),
  ]);
  return serveTasks(url, { threads, entry: THREAD_ENTRY, schemas: TASK_SCHEMAS }, progress, signal);
}
