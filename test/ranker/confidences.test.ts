import { expect, it } from 'vitest';
import { evaluateRules, load, parseRules } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { folderOf } from '../helpers/environment.js';
import { randomGraph, range } from '../helpers/random-programs.js';

const SIZE = 7;
const others = (...taken) => range(SIZE).filter((own) => !taken.includes(own));
/** AnyBURL's kinds of rule, each with a test of whether it concludes r0(x, y). No two terms may be one entity. */
const KINDS = [
  ['r0(X,Y) <= r1(X,Y)', (has, x, y) => x !== y && has(x, 1, y)],
  ['r0(X,Y) <= r2(Y,X)', (has, x, y) => x !== y && has(y, 2, x)],
  ['r0(X,Y) <= r1(X,A), r2(A,Y)', (has, x, y) => x !== y && others(x, y).some((a) => has(x, 1, a) && has(a, 2, y))],
  ['r0(X,e1) <= r1(X,e2)', (has, x, y) => y === 1 && x !== 1 && x !== 2 && has(x, 1, 2)],
  ['r0(e3,Y) <= r2(Y,A)', (has, x, y) => x === 3 && y !== 3 && others(3, y).some((a) => has(y, 2, a))],
];
const ORDERS = {
  max: (a, b) =>
    range(KINDS.length)
      .map((i) => (a[i] ?? 0) - (b[i] ?? 0))
      .find(Boolean) ?? 0,
  'noisy-or': (a, b) => b.reduce((left, own) => left * (1 - own), 1) - a.reduce((left, own) => left * (1 - own), 1),
};

it.each(Object.keys(ORDERS))('ranks by %s as a test of every rule on every candidate does', async (aggregation) => {
  for (const seed of range(8)) {
    const random = new Random(seed);
    const { facts, graph } = randomGraph(random, SIZE, 3, 0.35);
    const isHeld = ([head, relation, tail]) => relation === 0 && (head + tail) % 2 === 1;
    const text = (some) => some.map(([head, relation, tail]) => `e${head}\tr${relation}\te${tail}\n`).join('');
    const dataset = await load(
      folderOf({ 'train.tsv': text(facts.filter((own) => !isHeld(own))), 'test.tsv': text(facts.filter(isHeld)) }),
    );
    const rights = KINDS.map(() => 100 + random.below(800));
    const rules = parseRules(KINDS.map(([rule], i) => `1000\t${rights[i]}\t${rights[i] / 1000}\t${rule}\n`).join(''));
    const { ranks } = await evaluateRules(dataset, rules, {
      aggregation,
      confidence: 'standard',
      ranks: true,
      threads: 1,
    });
    const has = (...fact) => graph.has(...fact);
    const firing = (x, y) =>
      KINDS.flatMap(([, fires], i) => (fires(has, x, y) ? [rights[i] / 1000] : [])).sort((a, b) => b - a);
    const naive = ranks.map(({ head, tail, ask }) => {
      const [x, y] = [head, tail].map((name) => Number(name.slice(1)));
      const rivals = range(SIZE)
        .map((own) => (ask === 'head' ? [own, y] : [x, own]))
        .filter(([a, b]) => !has(a, 0, b));
      return rivals.reduce(
        (rank, pair) => rank + (1 + Math.sign(ORDERS[aggregation](firing(...pair), firing(x, y)))) / 2,
        1,
      );
    });
    expect(ranks.map(({ rank }) => rank)).toEqual(naive);
  }
});
