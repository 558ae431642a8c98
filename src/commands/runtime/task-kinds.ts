import { CELL_TASKS } from '../../cells/tasks.js';
import { MATCHING_TASKS } from '../../matching/tasks.js';
import { COMPLETION_TASKS } from '../../completion/tasks.js';
import { MLN_TASKS } from '../../mln/tasks.js';
import { MLN4KB_TASKS } from '../../mln4kb/tasks.js';
import type { AnyTaskKind } from '../../parallel/task.js';
import { RANKER_TASKS } from '../../ranker/tasks.js';
import { packageFile } from '../../support/package.js';

export const TASK_KINDS: AnyTaskKind[] = [
  ...MLN4KB_TASKS,
  ...RANKER_TASKS,
  ...COMPLETION_TASKS,
  ...MLN_TASKS,
  ...CELL_TASKS,
  ...MATCHING_TASKS,
];

/** This path holds from `src` as well, where the tests import from: a thread can only load the build. */
export const THREAD_ENTRY = packageFile('dist/cli/thread.js');
