// The entry point of a worker thread.
import { taskHandler } from '../../parallel/envelope.js';
import { TASK_KINDS } from './task-kinds.js';

export default taskHandler(TASK_KINDS);
