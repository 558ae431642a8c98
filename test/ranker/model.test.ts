import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { generateKinship } from '../../src/data/generators/kinship.js';
import {
  evaluate,
  explain,
  learn,
  load,
  loadModel,
  mine,
  parseRules,
  predict,
  saveModel,
  split,
} from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { factsOf, fileOf, folderOf, lacuna, lacunaJson, lineOf, tableOf } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const ONE = { threads: 1 };
let dataset, model, parts;

beforeAll(async () => {
  dataset = split(await load(generateKinship(200, 0, new Random(1)).facts));
  model = await learn(dataset, ONE);
  parts = Object.fromEntries(['train', 'valid', 'test'].map((part) => [`${part}.tsv`, tableOf(dataset.facts(part))]));
});

async function saved(own) {
  const folder = folderOf();
  await saveModel(own, folder);
  return {
    folder,
    rules: join(folder, 'rules.txt'),
    files: ['model.json', 'rules.txt'].map((name) => readFileSync(join(folder, name), 'utf8')),
  };
}

it('writes the same model whatever the test file holds', async () => {
  const other = await load(folderOf({ ...parts, 'test.tsv': 'stranger\tknows\tp1\np2\tfather\tp3\n' }));
  expect((await saved(await learn(other, ONE))).files).toEqual((await saved(model)).files);
});

it('scores a random graph as chance', async () => {
  const random = new Random(1);
  const noise = split(
    await load(
      range(6000).map(() => ({
        head: `e${random.below(200)}`,
        relation: `r${random.below(3)}`,
        tail: `e${random.below(200)}`,
      })),
    ),
  );
  const { both } = (await evaluate(noise, await learn(noise, { ...ONE, effort: 'quick' }), ONE)).metrics;
  // Among n candidates, chance gives a mean rank of (n + 1) / 2 and an MRR of about (ln n + 0.58) / n. Here n is near 190.
  expect(Math.abs(both.meanRank - 95.5)).toBeLessThan(6);
  expect(Math.abs(both.mrr - 0.031)).toBeLessThan(0.012);
});

it('ranks the same after saving and loading, and well', async () => {
  const { metrics } = await evaluate(dataset, model, ONE);
  expect(metrics.tail.mrr).toBeGreaterThan(0.6);
  expect((await evaluate(dataset, await loadModel((await saved(model)).folder), ONE)).metrics).toEqual(metrics);
});

it('honours a rule that is deleted, added, reweighted or pinned', async () => {
  const { folder, rules } = await saved(model);
  const fact = [...dataset.facts('test')].find(({ relation }) => relation === 'father');
  const parted = async (own) =>
    new Map(
      explain(dataset, own ?? (await loadModel(folder)), fact).contributions.map(({ rule, value }) => [rule, value]),
    );
  const [[top]] = await parted();
  writeFileSync(
    rules,
    readFileSync(rules, 'utf8')
      .split('\n')
      .filter((line) => !line.includes(` ${top} `))
      .join('\n'),
  );
  expect((await parted()).has(top)).toBe(false);
  appendFileSync(rules, `1.5 ${top}\n`);
  expect((await parted()).get(top)).toBe(3);
  writeFileSync(rules, readFileSync(rules, 'utf8').replace(`1.5 ${top}\n`, `-4.25 ${top} [pinned]\n`));
  expect((await parted(await learn(dataset, { ...ONE, rules: (await loadModel(folder)).rules }))).get(top)).toBe(-8.5);
});

it.each([
  ['by hand', () => parseRules('husband(x,w) ^ mother(w,y) => father(x,y)\nson(y,x) ^ husband(x,w) => father(x,y)')],
  ['by AMIE', () => mine(dataset, { ...ONE, minRelationSize: 1 })],
  [
    'by AnyBURL',
    () =>
      parseRules(
        '9\t8\t0.9\tfather(X,Y) <= husband(X,A), mother(A,Y)\n9\t8\t0.9\tfather(X,Y) <= son(Y,X)\n9\t1\t0.1\tfather(X,p1) <= ',
      ),
  ],
])('reweights rules written %s', async (_how, rulesOf) => {
  const mrr = async (rules) => {
    const { relations } = await evaluate(
      dataset,
      await learn(dataset, { ...ONE, rules, constantRules: false, optimizer: 'adam', rerank: false }),
      ONE,
    );
    return relations.find(({ relation }) => relation === 'father').both.mrr;
  };
  expect(await mrr(await rulesOf())).toBeGreaterThan(0.15 + (await mrr(parseRules(''))));
});

it('predicts for entities that it never saw, with no retraining', async () => {
  const grown = await load([...factsOf('Ann mother Kim, Bo husband Ann, Kim son Ann, Kim son Bo'), ...dataset.facts()]);
  const predictions = predict(grown, model, { head: 'Bo', relation: 'father' }, { top: 3 });
  expect(predictions.map(({ tail }) => tail)).toEqual(['Kim', expect.anything(), expect.anything()]);
  expect(explain(grown, model, predictions[0]).probability).toBeCloseTo(predictions[0].probability, 9);
  expect(predictions[0].probability).toBeGreaterThan(10 * predictions[1].probability);
});

it('writes rankings from which another evaluator gets the same Hits@10', async () => {
  const file = join(folderOf(), 'rankings.txt');
  const { metrics } = lacunaJson(
    'evaluate',
    folderOf(parts),
    '--model',
    (await saved(model)).folder,
    '--rankings',
    file,
    '--ties',
    'best',
  );
  const lines = readFileSync(file, 'utf8').trimEnd().split('\n');
  const hits = range(lines.length / 3).flatMap((i) => {
    const [head, , tail] = lines[3 * i].split(' ');
    return [head, tail].map((answer, side) => {
      const cells = lines[3 * i + 1 + side].replace(/^(Heads|Tails): /, '').split('\t');
      return cells.includes(answer) && Number(cells[cells.indexOf(answer) + 1]) >= Number(cells[19]);
    });
  });
  expect(hits.filter(Boolean).length / hits.length).toBeCloseTo(metrics.both.hits10, 9);
});

it('tells true facts from false ones, with the decision fitted on validation', async () => {
  const falseOf = (part) =>
    fileOf('false.tsv', tableOf([...dataset.facts(part)].map((fact, i) => ({ ...fact, tail: `p${(7 * i) % 200}` }))));
  const flags = ['--negatives', falseOf('test'), '--valid-negatives', falseOf('valid')];
  expect(
    lacunaJson('evaluate', folderOf(parts), '--model', (await saved(model)).folder, ...flags).classification.accuracy,
  ).toBeGreaterThan(0.9);
});

it('tunes within its budget, and run reproduces the best trial from the settings file', () => {
  const [data, out] = [folderOf({ ...parts, 'test.tsv': '' }), folderOf()];
  const { trials, best } = lacunaJson('tune', data, '--out', out, '--trials', '3', '--paths', '20');
  expect(new Set(trials.map(({ settings }) => JSON.stringify(settings))).size).toBe(3);
  expect(trials.map(({ settings }) => settings.paths)).toEqual([20, 20, 20]);
  const words = ['run', data, '--split', 'valid', '--no-rerank', '--skip', 'complete', '--out', out, '--settings'];
  expect(lacunaJson(...words, join(out, 'settings.json')).metrics.both.mrr).toBe(best.mrr);
  expect(lacuna(...words, fileOf('s.json', '{"path": 3}')).stderr).toMatch(
    /s.json: unknown setting "path". Did you mean "paths"/,
  );
});

it('refuses a flag that the chosen model would ignore', async () => {
  await expect(learn(dataset, { preset: 'ranking', flips: 5 })).rejects.toThrow(/no use for --flips/);
});

it('answers a file of questions, and names the line of a bad one', async () => {
  const words = ['predict', folderOf(parts), '--model', (await saved(model)).folder, '--top', '2', '--queries'];
  const { predictions } = lacunaJson(
    ...words,
    fileOf('q.csv', '\uFEFFhead,relation,tail\r\np1,son,?\r\n,mother,p2\r\n'),
  );
  expect(predictions.map(lineOf).join()).toMatch(/^(p1\tson\t\w+,){2}\w+\tmother\tp2,\w+\tmother\tp2$/);
  expect(lacuna(...words, fileOf('q.tsv', 'p1\tson\t?\np1\tsom\t?\n')).stderr).toMatch(
    /line 2: unknown relation "som". Did you mean "son"/,
  );
});
