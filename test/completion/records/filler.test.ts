import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import {
  complete,
  explain,
  fill,
  gaps,
  learn,
  load,
  loadDecisions,
  loadModel,
  loadRules,
  predict,
  saveModel,
} from '../../../src/index.js';
import { fileOf, fixture, folderOf, lacuna, lineOf, listener } from '../../helpers/environment.js';
import { cellLine, csvOf, SHOP, trueCells } from '../../helpers/shop.js';

let shop, filling;
beforeAll(async () => {
  shop = await load(SHOP);
  filling = await fill(shop);
});

const tableOf = (header, count, cellsOf) =>
  load(fileOf('things.csv', csvOf(header, count, cellsOf)), { records: true });
const COLOURS = ['red', 'green', 'blue', 'grey'];

it('ships the sample that the generator makes', () => {
  const folder = folderOf();
  lacuna('generate', 'shop', '--entities', '600', '--out', folder);
  expect(readFileSync(join(folder, 'tables/customers.csv'), 'utf8')).toBe(
    readFileSync(join(SHOP, 'customers.csv'), 'utf8'),
  );
});

it('fills the sample with what was taken out, and says why in its own words', () => {
  const { changes, patterns, columns } = filling;
  expect(changes.filter(({ cell }) => !trueCells('add').has(cellLine(cell)))).toEqual([]);
  expect(changes.length).toBeGreaterThan(120);
  const discount = changes.find(({ cell }) => cell.column === 'discount');
  expect(discount.reason).toMatch(/other customers with plan \w+ have discount \d+$/);
  expect(patterns[discount.pattern].sentence).toBe('Among customers, the plan tells the discount');
  expect(columns.find(({ column }) => column === 'phone').passedOver).toBe('unique values');
});

it('gives the same bytes on one thread and on two', () => {
  const [one, two] = [1, 2].map((threads) => lacuna('fill', SHOP, '--json', '--threads', String(threads)).stdout);
  expect(JSON.parse(one).changes).toHaveLength(filling.changes.length);
  expect(two).toBe(one);
});

it.each(['category-text', 'category-codes'])("gives the singers of %s their choir's value", async (name) => {
  const rows = readFileSync(fixture(`owners/${name}/singers.csv`), 'utf8')
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split(','));
  const { changes } = await fill(await load(fixture(`owners/${name}`)));
  expect(changes.length).toBeGreaterThanOrEqual(5);
  for (const { cell } of changes) {
    const [, , choir] = rows.find(([id]) => id === cell.key);
    expect(cell.value).toBe(rows.find((row) => row[2] === choir && row[3])[3]);
  }
});

it('leaves a cell empty where the rest of its row says that it should be', async () => {
  const dataset = await tableOf('kind,shelf,colour', 200, (i) => [
    i % 2 ? 'paint' : 'service',
    i % 8,
    i % 2 && i !== 51 ? COLOURS[(i % 8) >> 1] : '',
  ]);
  const { changes, columns } = await fill(dataset);
  expect(changes.map(({ cell }) => cellLine(cell))).toEqual(['things,52,colour,green']);
  expect(columns).toMatchObject([{ column: 'colour', empty: 101, lacking: 1 }]);
});

it('fills a cell that says N/A, and keeps Namibia', async () => {
  const dataset = await tableOf('town,code', 120, (i) => [
    ['Oslo', 'Windhoek', 'Porto'][i % 3],
    i === 9 ? 'N/A' : ['NO', 'NA', 'PT'][i % 3],
  ]);
  expect((await fill(dataset)).changes).toMatchObject([{ action: 'add', tail: 'NO', old: 'N/A' }]);
});

it('names the columns that it passes over', async () => {
  const dataset = await tableOf('note,serial,nothing,mark', 60, (i) => [
    i ? `a long remark of number ${i} on this thing` : '',
    i ? `s${i}x` : '',
    '',
    i % 4 ? '' : 'x',
  ]);
  const { changes, columns } = await fill(dataset, { minProbability: 0.01 });
  expect(changes).toEqual([]);
  expect(Object.fromEntries(columns.map(({ column, passedOver }) => [column, passedOver]))).toEqual({
    note: 'free text',
    serial: 'unique values',
    nothing: 'no values',
    mark: undefined,
  });
});

it('warns of a table that is too small, and offers nothing', async () => {
  const progress = listener();
  const { changes } = await fill(await tableOf('shelf,colour', 8, (i) => [i % 2, i ? COLOURS[i % 2] : '']), {
    progress,
  });
  expect([changes, progress.warnings]).toEqual([[], [expect.stringMatching(/^Too few values.* things/)]]);
});

it('keeps to chosen columns, and refuses one that the data lacks', async () => {
  const { changes } = await fill(shop, { column: ['Town'] });
  expect(new Set(changes.map(({ cell }) => cell.column))).toEqual(new Set(['town']));
  await expect(fill(shop, { column: ['twon'] })).rejects.toThrow(/no column "twon".*town/s);
});

it('proposes no value that a constraint forbids', async () => {
  const constraints = await loadRules(fileOf('own.rules', '!"customers.currency"(x, "EUR").\n'));
  const euros = ({ changes }) => changes.filter(({ tail }) => tail === 'EUR').length;
  expect(euros(filling)).toBeGreaterThan(0);
  expect(euros(await fill(shop, { constraints }))).toBe(0);
});

it('does not offer a decided change again, and doubts a look-up whose changes are rejected', async () => {
  const own = filling.changes.filter(({ cell }) => cell.column === 'discount');
  const lines = own.slice(0, 8).map((change) => `${lineOf(change)}\tadd\t\treject\n`);
  const decisions = await loadDecisions(
    fileOf('decisions.tsv', `head\trelation\ttail\taction\told\tverdict\n${lines.join('')}`),
  );
  const { changes } = await fill(shop, { decisions, minProbability: 0.001, column: ['discount'] });
  const probabilityOf = (change) => changes.find((one) => lineOf(one) === lineOf(change))?.probability;
  expect(probabilityOf(own[0])).toBeUndefined();
  expect(probabilityOf(own[9])).toBeLessThan(own[9].probability - 0.1);
});

it('gives a link one probability in every command, stores its look-ups, and lets them be switched off', async () => {
  const folder = join(folderOf(), 'model');
  await saveModel(await learn(shop, { effort: 'quick', rerank: false, paths: 4 }), folder);
  const model = await loadModel(folder);
  const links = (await fill(shop, { model })).changes.filter(({ cell }) => cell.column === 'office_id');
  const { facts } = await complete(shop, { model, reasons: true });
  const lines = (all) => all.map((own) => `${lineOf(own)} ${own.probability} ${own.reason}`).sort();
  expect(links.length).toBeGreaterThan(10);
  expect(lines(facts)).toEqual(lines(links));
  const [{ head, relation, tail, probability, reason }] = links;
  expect(predict(shop, model, { head, relation }, { reasons: true })[0]).toEqual({
    head,
    relation,
    tail,
    probability,
    reason,
    score: expect.any(Number),
  });
  expect(explain(shop, model, links[0])).toMatchObject({ probability, lookUp: reason });
  expect(gaps(shop).find(({ entity }) => entity === head).probability).toBeGreaterThanOrEqual(probability);

  const file = join(folder, 'lookups.txt');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/^(?= {2}by .*the discount$)/gm, '#'));
  const { changes } = await fill(shop, { model: await loadModel(folder) });
  expect(new Set(changes.map(({ cell }) => cell.column))).toEqual(new Set(['town', 'county', 'office_id', 'currency']));
});

it('fills the literals of RDF as it does cells', async () => {
  const lines = Array.from(
    { length: 80 },
    (_, i) => `:t${i} a :Thing ; :shelf :s${i % 4} ${i === 5 ? '' : `; :colour "${COLOURS[i % 4]}"@en`} .`,
  );
  const { changes } = await fill(
    await load(fileOf('things.ttl', `@prefix : <http://example.org/> .\n${lines.join('\n')}`)),
  );
  expect(changes.map(lineOf)).toEqual(['http://example.org/t5\thttp://example.org/colour\tgreen']);
});
