import { expect, it } from 'vitest';
import { SharedMemo } from '../../src/support/shared-memo.js';
import { forSeeds, range } from '../helpers/random-programs.js';

const numbersOf = (list) => list && [...list.ints.subarray(list.start, list.end)];

it('gives every user of one memory what a map would, until it is full, and spoils no list that it gave', () => {
  forSeeds(20, (random) => {
    const memory = new SharedArrayBuffer(4 * 100);
    const [users, stranger] = [range(2).map(() => new SharedMemo(memory, 1, 30)), new SharedMemo(memory, 2, 30)];
    const lists = range(30).map(() => range(random.below(12)).map(() => random.below(1000)));
    const given = lists.map((own, key) => random.pick(users).store(Int32Array.from(own), own.length, key));
    expect(given.map(numbersOf)).toEqual(lists);
    const kept = range(30).filter((key) => users[0].find(key));
    expect(kept.map((key) => numbersOf(users[1].find(key)))).toEqual(kept.map((key) => lists[key]));
    expect([kept.length > 4, kept.length < 30, stranger.find(0)]).toEqual([true, true, undefined]);
  });
});
