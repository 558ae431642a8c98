/** `1 fact`, `1,200 facts`. */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? singular : plural}`;
}

/** The first few items, and how many more there are. */
export function listed(items: readonly string[], most = 5): string {
  const more = items.length - most;
  return items.slice(0, most).join(', ') + (more > 0 ? ` and ${more.toLocaleString('en-US')} more` : '');
}

export function whole(count: number): string {
  return count.toLocaleString('en-US');
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}
