import { expect, it } from 'vitest';
import { complete, explain, learn, load } from '../../src/index.js';
import { countsOf } from '../../src/ranker/explain/rule-counts.js';
import { clauseOfPath } from '../../src/rules/paths.js';
import { factsOf } from '../helpers/environment.js';
import { forSeeds, randomGraph, range } from '../helpers/random-programs.js';

it('counts the cases of a rule as enumeration does, from the end with fewer answers', () => {
  forSeeds(30, (random) => {
    const { graph } = randomGraph(random, 8, 3, 0.15);
    const expected = { holds: 0, otherAnswer: 0, noAnswer: 0, cases: 0 };
    const asksTail = graph.sourceCount(0) >= graph.sourceCount(1);
    for (const [x, y] of range(64).map((i) => [i % 8, i >> 3])) {
      if (!range(8).some((a) => new Set([x, a, y]).size === 3 && graph.has(x, 1, a) && graph.has(a, 2, y))) continue;
      const hasOther = asksTail ? graph.fanOut(x, 0) > 0 : graph.fanOut(y, 1) > 0;
      expected[graph.has(x, 0, y) ? 'holds' : hasOther ? 'otherAnswer' : 'noAnswer']++;
      expected.cases++;
    }
    expect(countsOf(graph, clauseOfPath([2, 4], 0))).toEqual(expected);
  });
});

it('keeps strays and gaps apart, and shows the same counts in a pattern and in an explanation', async () => {
  const lines = range(200).flatMap((i) => [
    `p${i} team t${i % 10}`,
    ...(i < 10 ? [`t${i} base c${i}`] : []),
    ...(i < 20 ? [] : [`p${i} town c${i < 23 ? (i + 1) % 10 : i % 10}`]),
  ]);
  const graph = await load(factsOf(lines.join()));
  const model = await learn(graph, { constantRules: false, pathLength: 2, values: false });
  const { facts, patterns } = await complete(graph, { model, reasons: true });
  const counts = { holds: 177, otherAnswer: 3, noAnswer: 20, cases: 200 };
  expect(patterns).toMatchObject([{ ...counts, facts: 20 }]);
  expect(facts[0]).toMatchObject({
    action: 'add',
    reason: expect.stringContaining('177 of 200 such cases (3 have another answer, 20 have no answer)'),
  });
  const same = explain(graph, model, facts[0]).contributions.find(({ rule }) => rule === patterns[0].rule);
  expect(same).toMatchObject({ counts, confidence: 177 / 200 });
});

it('makes one pattern of many rules that each name an entity and have few cases', async () => {
  const lines = range(400).flatMap((i) => [
    `order${i} shipTo address${i % 100}`,
    ...(i < 30 ? [] : [`order${i} customer firm${i % 100}`]),
  ]);
  const graph = await load(factsOf(lines.join()));
  const { patterns } = await complete(graph, { pathLength: 2, values: false });
  expect(patterns).toMatchObject([{ holds: 370, otherAnswer: 0, noAnswer: 30, facts: 30 }]);
});
