// The page's link to the server: its calls, the changes that it can undo, and the keys.
import { createContext } from 'preact';
import { useContext, useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { ReviewStatus, ShownFact, Verdict } from '../review-api.js';

const token = new URLSearchParams(location.search).get('token') ?? '';

export async function send(path: string, query: object = {}, body?: unknown): Promise<Response> {
  const given = Object.entries(query).flatMap(([key, value]) => (value === undefined ? [] : [[key, String(value)]]));
  const response = await fetch(`/api/${path}?${new URLSearchParams(given)}`, {
    headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
    ...(body !== undefined && { method: 'POST', body: JSON.stringify(body) }),
  }).catch(() =>
    Promise.reject(
      new Error('The server does not answer, so nothing more is saved. Start it again, and open its new address.'),
    ),
  );
  if (!response.ok) throw new Error(((await response.json()) as { error: string }).error);
  return response;
}

export async function ask<Answer>(path: string, query?: object, body?: unknown): Promise<Answer> {
  return (await (await send(path, query, body)).json()) as Answer;
}

export interface Session {
  status: ReviewStatus;
  /** Sends a change, which can then be undone. Resolves to whether it was saved. */
  change: (path: string, body: unknown, message: (saved: number) => string) => Promise<boolean>;
  fail: (error: unknown) => void;
}

export const SessionContext = createContext<Session>(undefined as never);

export function useSession(): Session {
  return useContext(SessionContext);
}

/** Asks again when the query changes, or a verdict does. An answer to another query is not shown meanwhile, unless `keeps`. */
export function useAnswer<Answer>(path: string, query: object | undefined, keeps = false): Answer | undefined {
  const { status, fail } = useSession();
  const [held, setHeld] = useState<{ key: string; answer: Answer }>();
  const key = JSON.stringify(query) ?? '';
  useEffect(() => {
    let isWanted = true;
    if (query) ask<Answer>(path, query).then((answer) => isWanted && setHeld({ key, answer }), fail);
    return () => void (isWanted = false);
  }, [key, status.version]);
  return keeps || held?.key === key ? held?.answer : undefined;
}

export function useDecide(): (fact: ShownFact, verdict: Verdict) => Promise<boolean> {
  const { change } = useSession();
  // `was` lets the server refuse what another tab has decided meanwhile.
  return ({ head, relation, tail, labels, verdict: was = null }, verdict) =>
    change(
      'decisions',
      [{ head, relation, tail, verdict, was }],
      () => `${verdict === 'accept' ? 'Accepted' : 'Rejected'}: ${labels.join(' ')}`,
    );
}

/** Single keys act wherever the reader is not typing. */
export function useKeys(actions: Record<string, (() => unknown) | undefined>): void {
  const latest = useRef(actions);
  latest.current = actions;
  useLayoutEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const target = event.target as HTMLElement;
      const isTyping = target.matches('input:not([type=checkbox]), select');
      if (isTyping && event.key === 'Escape') target.blur();
      const action = latest.current[event.key];
      if (
        !action ||
        isTyping ||
        event.ctrlKey ||
        event.metaKey ||
        event.altKey ||
        (event.key === 'Enter' && target.matches('a, button'))
      )
        return;
      event.preventDefault();
      action();
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);
}

export function entityLink(name: string): string {
  return `#entities/${encodeURIComponent(name)}`;
}
