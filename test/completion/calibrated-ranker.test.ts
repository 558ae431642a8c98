import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { complete, explain, learn, load } from '../../src/index.js';
import { groupBy } from '../../src/support/lists.js';
import { fixture, lineOf, listener } from '../helpers/environment.js';

const owners = (name) => load(fixture(`owners/${name}`));

it("estimates anew for next week's graph, says so, and keeps its estimate for the same facts in another order", async () => {
  const [first, second] = [await owners('next-week/week1.tsv'), await owners('next-week/week2.tsv')];
  const [model, progress] = [await learn(first), listener()];
  expect((await complete(await load([...first.facts()].reverse()), { model, progress })).facts).toEqual([]);
  expect(progress.warnings).toEqual([]);

  const { facts } = await complete(second, { model, progress, learnedConstraints: false });
  const missing = readFileSync(fixture('owners/next-week/missing.tsv'), 'utf8').trim().split('\n');
  expect(missing).toEqual(expect.arrayContaining(facts.map(lineOf)));
  expect(facts.length).toBeGreaterThanOrEqual(5);
  expect(explain(second, model, facts[0], { progress }).probability).toBe(facts[0].probability);
  expect(progress.warnings).toEqual(Array(2).fill(expect.stringContaining('made for another graph')));
});

it('gives a folder of three files what it gives the same facts in one', async () => {
  const [parts, whole] = [await owners('split-folder'), await owners('split-folder-as-one.tsv')];
  const offered = async (graph, model) => (await complete(graph, { model, minProbability: 0.001 })).facts;
  const runs = [await offered(whole), await offered(parts), await offered(parts, await learn(parts))];
  expect(runs[0].length).toBeGreaterThan(10);
  for (const same of groupBy(runs.flat(), lineOf).values()) {
    const probabilities = runs.map((_, i) => same[i]?.probability ?? 0);
    expect(Math.max(...probabilities)).toBeLessThan(Math.min(0.5, Math.min(...probabilities) + 0.2));
  }
});

it('gives places their parents, but no root of the tree', async () => {
  const { facts } = await complete(await owners('tree-roots'));
  expect(['31', '43', '54', '65']).toEqual(expect.arrayContaining(facts.map(({ head }) => /\d+$/.exec(head)[0])));
  expect(facts.length).toBeGreaterThanOrEqual(3);
});
