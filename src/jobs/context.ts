import { availableParallelism } from 'node:os';
import { Runner } from '../parallel/runner.js';
import { type Progress, silent } from '../support/progress.js';

/** What the steps of one job share. */
export interface Context {
  runner: Runner;
  progress: Progress;
}

/** Runs a job, and stops its threads when it ends. */
export async function withContext<T>(
  { threads = availableParallelism(), progress = silent }: { threads?: number; progress?: Progress },
  job: (context: Context) => Promise<T>,
): Promise<T> {
  const runner = new Runner(threads, progress);
  try {
    return await job({ runner, progress });
  } finally {
    await runner.close();
  }
}
