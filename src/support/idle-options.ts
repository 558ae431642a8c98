import { flagOf, type OptionGroup } from './options.js';
import type { Progress } from './progress.js';

export type GivenOptions = { progress?: Progress };

/** Warns of those among the options that were given. `why` completes the sentence "--x has no effect, since …". */
export function warnOfIdle(given: GivenOptions, idle: OptionGroup | string[], why: string): void {
  const values: Record<string, unknown> = given;
  const flags = (Array.isArray(idle) ? idle : Object.keys(idle))
    .filter((key) => values[key] !== undefined)
    .map((key) => `--${values[key] === false ? 'no-' : ''}${flagOf(key)}`);
  if (flags.length > 0)
    given.progress?.warn(`${flags.join(', ')} ${flags.length > 1 ? 'have' : 'has'} no effect, since ${why}.`);
}
