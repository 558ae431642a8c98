// Each graph in fixtures/completion is generated, and missing.tsv lists what its generator left out.
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { complete, learn, load, predict } from '../../../src/index.js';
import { groupBy } from '../../../src/support/lists.js';
import { fileOf, fixture, listener } from '../../helpers/environment.js';

const local = (name) => name.replace(/^.*[/:]/, '');
const keyOf = ({ head, relation, tail }) => [head, relation, tail].map(local).join(' ');
const MISSING = readFileSync(fixture('completion/missing.tsv'), 'utf8')
  .trim()
  .split('\n')
  .map((line) => line.split('\t'));
const missingIn = (name) =>
  MISSING.filter(([file]) => file.startsWith(name)).map((row) => row.slice(1, 4).map(local).join(' '));
const graphOf = (name) => load(fixture(`completion/${name}.ttl`));

function expectJustTheMissing(name, facts) {
  const [missing, likely] = [missingIn(name), facts.filter(({ probability }) => probability >= 0.5).map(keyOf)];
  expect(missing.length).toBeGreaterThan(3);
  expect(likely.filter((fact) => !missing.includes(fact))).toEqual([]);
  expect(likely.length).toBeGreaterThanOrEqual(0.8 * missing.length);
}

it.each(['witness', 'third-parent', 'leak', 'kind', 'dates'])(
  'offers what %s.ttl lacks, and nothing else',
  async (name) => {
    expectJustTheMissing(name, (await complete(await graphOf(name))).facts);
  },
);

it('lets rivals share a slot', async () => {
  const { facts } = await complete(await graphOf('rivals'), { minProbability: 0.05 });
  expectJustTheMissing('rivals', facts);
  const boxes = [
    ...groupBy(
      facts.filter(({ relation }) => relation.endsWith('feeds')),
      ({ tail }) => tail,
    ).values(),
  ].map((own) => own.map(({ probability }) => probability));
  expect(Math.max(...boxes.map((own) => own.reduce((sum, p) => sum + p)))).toBeLessThanOrEqual(1.05);
  expect(boxes.filter((own) => own.length === 3 && Math.min(...own) > 0.2 && Math.max(...own) < 0.45)).toHaveLength(3);
});

it('finds a customer by name, says so in words, and cannot without values', async () => {
  const graph = await graphOf('key');
  const model = await learn(graph);
  const { facts, patterns, relations } = await complete(graph, { model, reasons: true, learnedConstraints: false });
  expectJustTheMissing('key', facts);
  expect(facts[0].reason).toMatch(/:shipName.*:companyName.*in \d+ of \d+ such cases/);
  expect(patterns.reduce((sum, own) => sum + own.facts, 0)).toBe(facts.length);
  expect(relations[0]).toMatchObject({
    relation: expect.stringMatching(/customer$/),
    missing: expect.toSatisfy((count) => count >= 12 && count <= 22),
  });
  for (const { head, relation, tail, probability } of facts)
    expect(predict(graph, model, { head, relation })[0]).toMatchObject({ tail, probability });
  expect((await complete(graph, { values: false })).facts.length).toBeLessThan(facts.length - 3);
});

it('gives nearly the same probabilities whatever the seed', async () => {
  const graph = await graphOf('seeds');
  const runs = [];
  for (const seed of [1, 2, 3, 4]) runs.push((await complete(graph, { seed })).facts);
  for (const facts of runs) expectJustTheMissing('seeds', facts);
  const byFact = [...groupBy(runs.flat(), keyOf).values()].map((own) => own.map(({ probability }) => probability));
  expect(Math.max(...byFact.map((own) => Math.max(...own) - Math.min(...own)))).toBeLessThanOrEqual(0.2);
});

it('is sure of the gaps of a perfect rule, unless the graph is said to be complete', async () => {
  const graph = await load(fixture('completion/plain-gaps.tsv'));
  const model = await learn(graph);
  const { facts } = await complete(graph, { model });
  expect(
    facts
      .filter(({ probability }) => probability >= 0.9)
      .map(({ relation }) => relation)
      .sort(),
  ).toEqual([...Array(30).fill('badge'), ...Array(30).fill('building')]);
  expect(facts).toHaveLength(60);
  expect((await complete(graph, { model, completeness: 1 })).facts).toEqual([]);
});

it('warns that a tiny graph cannot be rehearsed on, and counts the values that it skips', async () => {
  const text = `@prefix : <http://example.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
    :a :knows :b . :b :knows :a . :c :knows :d . :a :born "soon"^^xsd:date ; :story "${'long '.repeat(100)}" .`;
  const progress = listener();
  const { facts } = await complete(await load(fileOf('g.ttl', text)), { progress, minProbability: 0 });
  expect(progress.warnings.join()).toMatch(/1 malformed number or date.*1 text too long.*too few to rehearse on/);
  expect(facts.filter(({ probability }) => probability >= 0.5)).toEqual([]);
});
