import { expect, it } from 'vitest';
import { Worklist } from '../../../src/completion/review/worklist.js';
import { range } from '../../helpers/random-programs.js';

it('asks about the most doubtful fact first, and then about equals from all over the file', () => {
  const facts = range(100).map((i) => ({ head: `${i}`, relation: 'r', tail: 't', probability: i === 70 ? 0.6 : 0.9 }));
  const worklist = new Worklist();
  worklist.add({ kind: 'add', changes: facts, patterns: [{}], revise: () => [] }, []);
  const [first, ...rest] = worklist.groups[0].members.map(({ head }) => Number(head));
  expect(first).toBe(70);
  expect(new Set(rest.slice(0, 20).map((i) => Math.floor(i / 25))).size).toBe(4);
});
