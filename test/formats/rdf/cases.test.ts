import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { factFile } from '../../../src/formats/fact-writer.js';
import { writeFiles } from '../../../src/formats/output.js';
import { complete, convert, learn, load, predict, stats } from '../../../src/index.js';
import { fileOf, fixture, folderOf, lineOf, listener } from '../../helpers/environment.js';

const rdf = (name) => fixture(`rdf/${name}`);
const linesOf = async (source, options) => [...new Set([...(await load(source, options)).facts()].map(lineOf))].sort();
const offers = async (...names) =>
  (await complete(await load(names.map(rdf)), { completeness: 0.85, threads: 1 })).facts.map(lineOf);
const REFERENCE = await linesOf(rdf('reference.ttl'));

it.each(['annotations.ttl', 'quoted-triples.ttl', 'local-context/graph.jsonld'])(
  'reads %s as the reference',
  async (name) => {
    expect(await linesOf(rdf(name))).toEqual(REFERENCE);
    expect(stats(await load(rdf(name)))).toMatchObject({ entities: 72, relations: 6 });
  },
);

it.each([
  ['missing-term.jsonld', 152, 72, 5],
  ['sparql-variables.tsv', 40, 46, 6],
  ['single-root.rdf', 4, 5, 4],
  ['nested-entities.rdf', 4, 5, 4],
])('reads %s as a part of the reference', async (name, facts, entities, relations) => {
  expect(stats(await load(rdf(name)))).toMatchObject({ facts, entities, relations });
  expect(REFERENCE).toEqual(expect.arrayContaining(await linesOf(rdf(name))));
});

it('counts the values of a term that the context lacks', async () => {
  const progress = listener();
  await load(rdf('missing-term.jsonld'), { progress });
  expect(progress.warnings).toEqual([expect.stringMatching(/48 values of livesIn.*context lacks/)]);
});

it('reads RDF/XML that has an Ontology element', async () => {
  expect(await linesOf(rdf('default-namespace.owl'))).toEqual(await linesOf(rdf('default-namespace.ttl')));
});

const xml = (doctype, value) =>
  `<?xml version="1.0"?>${doctype}<rdf:Description xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="http://a/" rdf:about="http://a/b"><e:p rdf:resource="http://a/c"/><e:q>${value}</e:q></rdf:Description>`;
const jsonLd = (value) =>
  JSON.stringify({ '@id': 'http://a/b', 'http://a/p': { '@id': 'http://a/c' }, 'http://a/q': value });
const LAUGHS = Array.from({ length: 9 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join('');

it.each([
  [() => rdf('functional.owl'), /functional syntax.*Turtle or RDF\/XML/],
  [() => rdf('manchester.omn'), /Manchester syntax.*Turtle or RDF\/XML/],
  [() => fileOf('a.rdf', xml(`<!DOCTYPE r [<!ENTITY e0 "ha">${LAUGHS}]>`, '&e9;')), /expands to more than/],
  [
    () => fileOf('a.rdf', xml(`<!DOCTYPE r [<!ENTITY e "${'a'.repeat(60_000)}">]>`, '&e;'.repeat(50_000))),
    /entities expand/,
  ],
  [() => fileOf('a.rdf', xml('', 'a'.repeat(17 * 2 ** 20))), /16 MiB/],
  [() => fileOf('a.jsonld', jsonLd('a'.repeat(17 * 2 ** 20))), /16 MiB/],
])('refuses with the cause: %#', async (file, message) => {
  await expect(load(file())).rejects.toThrow(message);
});

it('reads a value of one mebibyte', async () => {
  const value = 'a'.repeat(2 ** 20);
  expect(stats(await load([fileOf('a.rdf', xml('', value)), fileOf('a.jsonld', jsonLd(value))])).attributes).toBe(2);
});

it('lets no domain clash with owl:NamedIndividual', async () => {
  const towns = (lines) => lines.filter((line) => line.includes('livesIn')).sort();
  const plain = towns(await offers('reference.ttl'));
  expect(plain.length).toBeGreaterThan(0);
  expect(towns(await offers('reference.ttl', 'named-individuals.ttl'))).toEqual(plain);
});

it.each([[['type-full.ttl', 'type-short.tsv']], [['type-short.tsv', 'type-full.ttl']]])(
  'keeps the schema with two spellings of rdf:type: %j',
  async (names) => {
    expect(await offers(...names, 'reference.ttl')).toContain(
      ['Veldra', 'borders', 'Ozmark'].map((name) => `http://example.org/${name}`).join('\t'),
    );
  },
);

it('offers no subclass', async () => {
  const lines = await offers('subclasses.ttl');
  expect(lines.length).toBeGreaterThan(0);
  expect(lines.join()).not.toContain('subClassOf');
});

it('lets a declared prefix win over a scheme', async () => {
  const dataset = await load(rdf('tag-prefix.ttl'));
  const [best] = predict(dataset, await learn(dataset, { threads: 1 }), { head: 'tag:Tuvys', relation: ':worksAt' });
  expect(best.tail).toBe('http://example.org/tag/Plimco');
});

const TYPES = { nt: 'application/n-triples', ttl: 'text/turtle', nq: 'application/n-quads', trig: 'application/trig' };

/** What a strict parser that is not ours makes of a file. */
function strictly(file) {
  const [store, text, ending] = [new Store(), readFileSync(file, 'utf8'), file.split('.').pop()];
  if (ending === 'ru') store.update(text);
  else store.load(text, { format: TYPES[ending] });
  return store.match();
}

it.each([
  ['schemes.ttl'],
  ['odd-iris.tsv'],
  ['odd-namespace.jsonld'],
  ['odd-prefixes.rdf', 'reference.ttl'],
  ['../graphs/odd-names.tsv'],
])('writes %s as valid RDF that reads back, in the named graph where the format has one', async (...names) => {
  const lines = await linesOf(names.map(rdf));
  for (const ending of ['nt', 'ttl', 'nq', 'trig', 'ru']) {
    const [out, intoGraph] = [join(folderOf(), `new.${ending}`), /^n?t(tl)?$/.test(ending) ? undefined : 'http://a/g'];
    await convert(names.map(rdf), out, { intoGraph });
    expect(strictly(out).map(({ graph }) => graph.value)).toEqual(lines.map(() => intoGraph ?? ''));
    expect(await linesOf(out)).toEqual(lines);
    if (names[0] === 'schemes.ttl') expect(readFileSync(out, 'utf8')).not.toContain('urn:lacuna');
  }
});

it('writes any name and reason as valid RDF', async () => {
  const piece = fc.constantFrom(
    'http:',
    'tag:',
    '//',
    'a',
    '/',
    '#',
    '%',
    '%20',
    '[',
    ']',
    ':',
    '@',
    '?',
    ' ',
    'é',
    '\u0007',
    '>',
    '\n',
    '.',
    '8',
  );
  const name = fc.array(piece, { minLength: 1, maxLength: 6 }).map((pieces) => pieces.join(''));
  const facts = fc.sample(fc.record({ head: name, relation: name, tail: name, reason: name }), {
    seed: 1,
    numRuns: 1500,
  });
  const out = join(folderOf(), 'new.ttl');
  await writeFiles(factFile(out, facts, { prefixes: new Map([['tag', 'http://a/']]), reify: true }));
  expect(strictly(out).length).toBeGreaterThan(6 * facts.length);
  expect([...(await load(out)).facts()].map(lineOf)).toEqual(facts.map(lineOf));
});

it('converts literal values with their languages and datatypes', async () => {
  const file = fileOf('a.ttl', `@prefix : <http://a/> . :a :p :b ; :q "x\\"y"@de, 7, "${'long '.repeat(99)}" .`);
  const out = join(folderOf(), 'a.nt');
  await convert(file, out);
  expect(strictly(out).map(String).sort()).toEqual(strictly(file).map(String).sort());
});
