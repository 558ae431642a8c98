import { CELL_SCHEMAS } from '../../cells/task-schemas.js';
import { MATCHING_SCHEMAS } from '../../matching/task-schemas.js';
import { COMPLETION_SCHEMAS } from '../../completion/task-schemas.js';
import { MLN_SCHEMAS } from '../../mln/task-schemas.js';
import { MLN4KB_SCHEMAS } from '../../mln4kb/task-schemas.js';
import { RANKER_SCHEMAS } from '../../ranker/task-schemas.js';

export const TASK_SCHEMAS = new Map([
  ...MLN4KB_SCHEMAS,
  ...RANKER_SCHEMAS,
  ...COMPLETION_SCHEMAS,
  ...MLN_SCHEMAS,
  ...CELL_SCHEMAS,
  ...MATCHING_SCHEMAS,
]);
