// The page's ties to the browser: the server's calls, the store, and the keys.
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hashOf, placeOf, ReviewStore } from './store.js';

const token = new URLSearchParams(location.search).get('token') ?? '';
const AWAY = 'The server does not answer, so nothing more is saved. Start it again, and open its new address.';

async function send(path: string, query: object = {}, body?: unknown): Promise<Response> {
  const given = Object.entries(query).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  const response = await fetch(`/api/${path}?${new URLSearchParams(given)}`, {
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    ...(body !== undefined && { method: 'POST', body: JSON.stringify(body) }),
  }).catch(() => Promise.reject(new Error(AWAY)));
  if (!response.ok) throw new Error(((await response.json()) as { error: string }).error);
  return response;
}

export async function ask<Answer>(path: string, query?: object, body?: unknown): Promise<Answer> {
  return (await (await send(path, query, body)).json()) as Answer;
}

export async function download(path: string, query: object, name: string): Promise<void> {
  const href = URL.createObjectURL(await (await send(path, query)).blob());
  Object.assign(document.createElement('a'), { href, download: name }).click();
}

export const store = new ReviewStore(
  {
    ask,
    setAddress: (hash, isNewEntry) => history[isNewEntry ? 'pushState' : 'replaceState'](null, '', hash),
    // The batches of one server mean nothing to the next.
    stored: {
      getItem: (key) => sessionStorage.getItem(token + key),
      setItem: (key, value) => sessionStorage.setItem(token + key, value),
    },
  },
  placeOf(location.hash),
);

/** An answer, with the version of the review at which it was asked for. */
export interface Held<Answer> {
  answer?: Answer;
  version: number;
  failure?: string;
}

/** Asks again when the query changes, or a verdict does. An answer to another query is not shown meanwhile, unless `keeps`. */
export function useAnswer<Answer>(path: string, query: object | undefined, keeps = false): Held<Answer> {
  const [held, setHeld] = useState<Held<Answer> & { key: string }>();
  const [key, version] = [JSON.stringify(query) ?? '', store.status?.version ?? 0];
  useEffect(() => {
    let isWanted = true;
    if (query)
      ask<Answer>(path, query).then(
        (answer) => isWanted && setHeld({ key, answer, version }),
        (error: Error) =>
          isWanted && (error.message === AWAY ? store.fail(error) : setHeld({ key, version, failure: error.message })),
      );
    return () => void (isWanted = false);
  }, [key, version]);
  return held && (keeps || held.key === key) ? held : { version };
}

/** Single keys act wherever the reader is not typing, whatever their case. Only those that move repeat while they are held. */
export function useKeys(actions: Record<string, (() => unknown) | undefined>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const [target, key] = [event.target as HTMLElement, event.key.toLowerCase()];
      const isTyping = target.matches('input:not([type=checkbox], [type=radio]), select');
      if (isTyping && key === 'escape') target.blur();
      const action = latest.current[key];
      if (!action || isTyping || store.question || event.ctrlKey || event.metaKey || event.altKey) return;
      if (key === 'enter' && target.matches('a, button, summary')) return;
      event.preventDefault();
      if (!event.repeat || 'jk'.includes(key)) action();
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}

export function recordLink(name: string): string {
  return hashOf({ view: 'entities', name });
}

/** A number of the address, which anyone may have edited. */
export function numberIn(text: string | undefined): number {
  return /^\d{1,9}$/.test(text ?? '') ? Number(text) : 0;
}
