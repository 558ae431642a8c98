import { expect, it } from 'vitest';
import { hashOf, placeOf, ReviewStore } from '../../src/web/browser/store.js';

const CHANGE = { key: 'k', head: 'a', relation: 'r', tail: 'b', labels: ['A', 'r', 'B'] };

function storeOf(answer) {
  const [posts, stored] = [[], new Map()];
  const ask = async (path, _query, body) =>
    path === 'status' ? { version: 1 } : (posts.push(body), answer(path, body, posts.length));
  const surroundings = {
    ask,
    setAddress() {},
    stored: { getItem: (key) => stored.get(key) ?? null, setItem: (key, value) => stored.set(key, value) },
  };
  return { posts, store: new ReviewStore(surroundings, { view: 'changes', at: 'k' }) };
}

it('keeps any place in the address, and reads any address', () => {
  const place = { view: 'entities', name: '100% & "more"/é#' };
  expect(placeOf(hashOf(place))).toEqual(place);
  expect(['', '#entities/100%', '#?%'].map((hash) => placeOf(hash).view)).toEqual(['start', 'entities', 'start']);
});

it('sends quick verdicts in order, each with the one before it as what was seen', async () => {
  const { store, posts } = storeOf((_path, _body, count) => ({ batch: 1 + count }));
  await Promise.all([store.judge([[CHANGE, 'accept']], 1), store.judge([[CHANGE, 'reject']], 1)]);
  expect(posts.map(({ verdicts: [{ was, verdict }] }) => [was, verdict])).toEqual([
    [null, 'accept'],
    ['accept', 'reject'],
  ]);
  expect([store.verdictOf(CHANGE, 2), store.verdictOf({ ...CHANGE, verdict: 'accept' }, 9)]).toEqual([
    'reject',
    'accept',
  ]);
});

it('shows no verdict that was not saved, and asks before one that is warned of', async () => {
  const { store, posts } = storeOf((_path, { isConfirmed }) =>
    isConfirmed ? { batch: 2 } : { warning: 'It breaks a rule' },
  );
  expect([await store.judge([[CHANGE, 'accept']], 1), store.verdictOf(CHANGE, 1)]).toEqual([false, undefined]);
  await store.question.act();
  expect([posts[1].isConfirmed, store.verdictOf(CHANGE, 1)]).toEqual([true, 'accept']);
});

it('can still undo after an undo has failed, and then returns to the change and names it', async () => {
  const { store } = storeOf((_path, _body, count) =>
    count === 2 ? Promise.reject(new Error('away')) : { batch: 2, saved: 1 },
  );
  await store.judge([[CHANGE, 'accept']], 1);
  store.go({ view: 'export' });
  expect([await store.undo(), store.notice.text]).toEqual([false, 'away']);
  expect([await store.undo(), store.notice.text, store.place.at]).toEqual([true, 'Undone. Accepted: A r B', 'k']);
});
