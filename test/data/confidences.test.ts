// Facts as extraction pipelines and YAGO write them.
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { weigherOf } from '../../src/completion/calibration/stated-confidences.js';
import { audit, complete, load, stats } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { fileOf, fixture, folderOf, lacuna, lineOf } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const COLUMNS = { columns: ['head', 'relation', 'tail', 'confidence'] };
const TABLE = 'Ida\tsings\tAlto\t0.9\nUlf\tsings\tBass\t0.2\nIda\tmet\tUlf\t0.01\nUlf\tmet\tEva\t0.6\n';

it.each([
  ['own.tsv', TABLE, COLUMNS],
  ['own.db', '0.9 sings(Ida,Alto)\n0.2 sings(Ulf,Bass)\n0.01 met(Ida,Ulf)\n0.6 met(Ulf,Eva)\n', {}],
])('sets aside and counts the unsure facts of %s', async (name, text, options) => {
  const file = fileOf(name, text);
  const dataset = await load(file, options);
  expect([[...dataset.facts()].map(lineOf), dataset.content.setAside.size]).toEqual([
    ['Ida\tsings\tAlto', 'Ulf\tmet\tEva'],
    2,
  ]);
  expect([...(await load(file, { ...options, minFactConfidence: 0.1 })).facts()]).toHaveLength(3);
});

it('says how many it set aside, and that a split loses them', () => {
  const { stderr } = lacuna(
    'split',
    fileOf('own.tsv', TABLE),
    '--columns',
    COLUMNS.columns.join(),
    '--min-confidence',
    '0.7',
    '--out',
    folderOf(),
  );
  expect(stderr).toMatch(/Set aside 3 facts[^]*no place for confidences/);
});

it('offers an unsure fact that the graph supports, and doubts the less sure of two alike', async () => {
  const rows = range(80).flatMap((i) => [
    `p${i}\tworksAt\tf${i % 10}\t1`,
    `p${i}\tlivesIn\tt${i % 10}\t${i < 4 ? 0.4 : 1}`,
    `p${i}\tvisited\tt${(i * 7 + 3) % 10}\t${i === 20 ? 0.55 : i === 30 ? 0.99 : 1}`,
    ...(i < 10 ? [`f${i}\tbasedIn\tt${i}\t1`] : []),
    ...(i < 4 ? [`p${i}\tlivesIn\tt${i + 5}\t0.4`] : []),
  ]);
  const dataset = await load(fileOf('own.tsv', `${rows.join('\n')}\n`), COLUMNS);
  const options = { values: false, threads: 1 };
  const { facts } = await complete(dataset, options);
  expect(facts.map(lineOf).sort()).toEqual(range(4).map((i) => `p${i}\tlivesIn\tt${i}`));
  const { suspects } = await audit(dataset, { ...options, top: 1000, relation: ['visited'] });
  const [unsure, sure] = ['p20', 'p30'].map((name) => suspects.find(({ head }) => head === name).probability);
  expect(unsure).toBeGreaterThan(10 * sure);
});

it('finds the neutral support at which stated confidences are right', () => {
  const random = new Random(1);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  // Supports are normal about 3 ± 1/2, so that the log of their likelihood ratio is the support less 3.
  const sample = range(4000).map(() => {
    const confidence = 0.1 + 0.8 * random.next();
    return { confidence, support: 3 + (random.next() < confidence ? 0.5 : -0.5) + normal() };
  });
  expect(weigherOf(sample, 0)({ confidence: 0.3, support: 3 })).toBeCloseTo(0.3, 1);
});

it("reads YAGO's five columns with no flag", async () => {
  const rows = [
    '<id_a>\t<Ilse_Brok>\t<livesIn>\t<Vorne>\t',
    '\t<Vorne>\t<isLocatedIn>\t<Ost,_Land>\t',
    '<id_b>\t<Vorne>\t<hasNumberOfPeople>\t"512"^^xsd:integer\t512',
    '<id_c>\t<Ilse_Brok>\t<wasBornOnDate>\t"1900-05-06"^^xsd:date\t1900.0',
  ];
  const dataset = await load(fileOf('yago.tsv', `${rows.join('\n')}\n`));
  expect([stats(dataset).facts, dataset.content.attributes.texts.length]).toEqual([2, 2]);
});

it.each(['openke', 'libkge'])('keeps the names of %s beside another file', async (name) => {
  const reference = fixture('tables/reference.tsv');
  const namesIn = async (source) => [...(await load(source)).content.names.entities].sort();
  expect(await namesIn([join(fixture('tables'), name), reference])).toEqual(await namesIn(reference));
});

it('says that --skip-bad-lines cannot help in Turtle', () => {
  const { status, stderr } = lacuna(
    'stats',
    fileOf('g.ttl', '<http://a/b c> <http://a/p> <http://a/d> .\n'),
    '--skip-bad-lines',
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining('--skip-bad-lines')]);
});
