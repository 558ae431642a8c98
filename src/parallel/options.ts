import type { OptionGroup } from '../support/options.js';

export const COMMON = {
  seed: { type: 'integer', default: 1, min: 0, help: 'Seed of every random choice' },
  threads: {
    type: 'integer',
    min: 1,
    max: 256,
    otherwise: 'all cores',
    help: 'Threads to use; results are the same for any number',
  },
} as const satisfies OptionGroup;

export const DISTRIBUTION_OPTIONS = {
  redis: { type: 'text', help: 'URL of a Redis server, through which tasks go to "lacuna worker" processes' },
  redisWait: { type: 'number', default: 60, min: 2, help: 'Seconds to wait for a worker, or for Redis to come back' },
  checkpoint: {
    type: 'file',
    otherwise: 'in or beside --out',
    help: 'File that holds the finished tasks until the work is done',
  },
  resume: { type: 'flag', default: false, help: 'Go on from the tasks that an interrupted command finished' },
} as const satisfies OptionGroup;
