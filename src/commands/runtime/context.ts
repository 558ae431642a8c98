import { availableParallelism } from 'node:os';
import { Checkpoint } from '../../parallel/checkpoint.js';
import type { Executor } from '../../parallel/executor.js';
import { type COMMON, DISTRIBUTION_OPTIONS } from '../../parallel/options.js';
import { type Context, Runner } from '../../parallel/runner.js';
import { Threads } from '../../parallel/threads.js';
import { InputError } from '../../support/errors.js';
import { warnOfIdle } from '../../support/idle-options.js';
import type { Options } from '../../support/options.js';
import { type Progress, silent } from '../../support/progress.js';
import { THREAD_ENTRY } from './task-kinds.js';

type ContextOptions = Options<typeof COMMON & typeof DISTRIBUTION_OPTIONS>;

/** Runs a job, and lets go of its threads or workers when it ends. A job that fails keeps its checkpoint. */
export async function withContext<T>(options: ContextOptions, job: (context: Context) => Promise<T>): Promise<T> {
  const { checkpoint: file, resume = false, progress = silent } = options;
  if (resume && file === undefined)
    throw new InputError('--resume needs saved tasks', 'Name their file with --checkpoint.');
  if (options.redis === undefined) warnOfIdle(options, ['redisWait'], 'there is no --redis');
  const checkpoint = file === undefined ? undefined : new Checkpoint(file, resume, progress);
  const executor = await executorFor(options);
  try {
    const result = await job({ runner: new Runner(executor, progress, checkpoint), progress });
    checkpoint?.remove();
    return result;
  } finally {
    await executor.close();
  }
}

/** For a job that shows one bar for many batches. Their warnings still come through. */
export function withoutBars<Given extends ContextOptions>(options: Given): Given {
  return { ...options, progress: { ...silent, warn: (message: string) => options.progress?.warn(message) } };
}

async function executorFor({ threads, redis, redisWait, progress = silent }: ContextOptions): Promise<Executor> {
  if (redis === undefined) return new Threads(threads ?? availableParallelism(), THREAD_ENTRY);
  const { Remote } = await import('../../parallel/redis/remote.js');
  return Remote.open(redis, redisWait ?? DISTRIBUTION_OPTIONS.redisWait.default, progress);
}

/** For a single question, which is answered at once on the calling thread. */
export function inlineContext(progress: Progress = silent): Context {
  return { runner: new Runner(new Threads(1, THREAD_ENTRY), silent), progress };
}
