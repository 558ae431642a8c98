import { oneLine } from './errors.js';
import { groupBy } from './lists.js';

/** `1 fact`, `1,200 facts`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? singular : plural}`;
}

/** The first few items, and how many more there are. */
export function listed(items: readonly string[], most = 5): string {
  const more = items.length - most;
  return oneLine(items.slice(0, most).join(', ')) + (more > 0 ? ` and ${more.toLocaleString('en-US')} more` : '');
}

export function whole(count: number): string {
  return count.toLocaleString('en-US');
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}

/** `a (2), b (1)`. */
export function tallied(kinds: string[]): string {
  return listed(
    Array.from(
      groupBy(kinds, (own) => own),
      ([kind, { length }]) => `${kind} (${whole(length)})`,
    ),
    12,
  );
}
