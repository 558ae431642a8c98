import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Store } from 'oxigraph';
import { expect, it } from 'vitest';
import { apply, complete, convert, InputError, load } from '../../../src/index.js';
import { Random } from '../../../src/support/random.js';
import { fileOf, fixture, folderOf, itWithData, listener, publicData } from '../../helpers/environment.js';

const owner = (name) => fixture(`owners/${name}`);
const rowsOf = (name) => readFileSync(owner(name), 'utf8').trim().split('\n');
const short = ({ head, relation, tail }) =>
  [head, relation, tail]
    .map((name) =>
      name
        .replace(/.*[/#]/, '')
        .replace(/^ZZ_/, 'ZZ:')
        .replace('subClassOf', 'is_a'),
    )
    .join('\t');
const offered = async (source, options = {}) => (await complete(await load(source), { threads: 1, ...options })).facts;
const PREFIXES = readFileSync(owner('anatomy.ttl'), 'utf8')
  .match(/@prefix.*\n/g)
  .join('');

it('never offers a fact that is denied', async () => {
  expect((await offered(owner('negative-assertion.ttl'))).map(short).sort()).toEqual(
    rowsOf('reference-missing.tsv').slice(2).sort(),
  );
});

it('gives no guest a second key, and the others theirs', async () => {
  const guests = [...(await load(owner('max-cardinality.ttl'))).facts()]
    .filter(({ tail }) => tail.endsWith('Guest'))
    .map(({ head }) => head);
  const [free, bound] = await Promise.all(
    [false, true].map((schema) =>
      offered(owner('max-cardinality.ttl'), { schema, relation: [':hasKeyTo'], completeness: 0.85 }),
    ),
  );
  expect(free.some(({ head }) => guests.includes(head))).toBe(true);
  expect(bound.length).toBeGreaterThan(0);
  expect(bound.map(short).sort()).toEqual(
    free
      .filter(({ head }) => !guests.includes(head))
      .map(short)
      .sort(),
  );
});

it.each([
  ['property-chain.ttl', 'Rynlark\tperformsIn\t'],
  ['has-value.ttl', 'Griwyn\treads\tBassClef'],
  ['imports/graph.ttl', 'Peskow\ttwinnedWith\tUlverin'],
])('offers what %s entails', async (name, fact) => {
  expect(
    (await offered(owner(name), { effort: 'quick' }))
      .filter(({ entailed }) => entailed)
      .map(short)
      .join('\n'),
  ).toContain(fact);
});

it('names a remote import, and counts the axioms that it passes over', async () => {
  const progress = listener();
  const file = fileOf(
    'a.ttl',
    `${PREFIXES}<urn:a> owl:imports <http://127.0.0.1:9/b.owl> . :A rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :B ], [ owl:onProperty :q ; owl:allValuesFrom :B ] . :a :p :b .`,
  );
  await complete(await load(file, { progress }), { threads: 1, progress });
  expect(progress.warnings.join('\n')).toMatch(
    /not fetched: http:..127.0.0.1:9.b.owl[^]*passed over: owl:allValuesFrom \(2\)/,
  );
});

it.each(['anatomy.obo', 'anatomy.ttl'])(
  'links the classes of %s, and writes new links back in its own form',
  async (name) => {
    const [dataset, folder] = [await load(owner(name)), folderOf()];
    const linksOf = (own) =>
      [...own.facts()]
        .map(short)
        .filter((line) => !line.includes('\ttype\t'))
        .sort();
    expect(linksOf(dataset)).toEqual(rowsOf('anatomy.tsv').sort());
    const { facts } = await complete(dataset, {
      threads: 1,
      relation: [name.endsWith('ttl') ? ':part_of' : 'part_of'],
    });
    expect(facts.length).toBeGreaterThanOrEqual(5);
    expect(rowsOf('anatomy-missing.tsv')).toEqual(expect.arrayContaining(facts.map(short)));

    const [out, undo, back, rdf] = [name, 'undo.csv', `back-${name}`, 'whole.nt'].map((own) => join(folder, own));
    await apply(owner(name), facts, out, { undo });
    expect(linksOf(await convert(out, rdf))).toEqual([...rowsOf('anatomy.tsv'), ...facts.map(short)].sort());
    const store = new Store();
    store.load(readFileSync(name.endsWith('ttl') ? out : rdf, 'utf8'), { format: 'text/turtle' });
    const restrictions = store.query(
      'SELECT * { ?c <http://www.w3.org/2000/01/rdf-schema#subClassOf> [ <http://www.w3.org/2002/07/owl#someValuesFrom> ?d ] FILTER STRSTARTS(STR(?d), "http") }',
    );
    expect(restrictions).toHaveLength(
      rowsOf('anatomy.tsv').filter((line) => !line.includes('is_a')).length + facts.length,
    );
    await apply(out, undo, back);
    expect(readFileSync(back, 'utf8')).toBe(readFileSync(owner(name), 'utf8'));
  },
);

it('offers a missing parent, and none that is entailed', async () => {
  const lines = Array.from({ length: 40 }, (_, i) => {
    const parents = [i < 3 ? [] : [`:Kind${i % 4}`], i % 10 === 9 ? [] : [':Cell']].flat();
    return `:C${i} rdfs:subClassOf ${parents}, [ owl:onProperty :partOf ; owl:someValuesFrom :Organ${i % 4} ] .`;
  });
  const file = fileOf(
    'a.ttl',
    `${PREFIXES}${lines.join('\n')} ${[0, 1, 2, 3].map((i) => `:Kind${i} rdfs:subClassOf :Cell .`).join('')}`,
  );
  const facts = await offered(file, { relation: ['rdfs:subClassOf'], completeness: 0.85 });
  expect(facts.map(short).sort()).toEqual([0, 1, 2].map((i) => `C${i}\tis_a\tKind${i}`));
});

it('reads damaged OBO or refuses it, and never crashes', async () => {
  const [text, random] = [readFileSync(owner('anatomy.obo'), 'utf8').slice(0, 900), new Random(1)];
  const outcomes = new Set();
  for (let i = 0; i < 300; i++) {
    const at = random.below(text.length);
    const damaged =
      text.slice(0, at) +
      '[]:!{}"\\\n '[random.below(10)].repeat(random.below(3)) +
      text.slice(at + random.below(i % 5 ? 9 : 900));
    outcomes.add(
      await load(fileOf('a.obo', damaged)).then(
        () => 'read',
        (error) => (error instanceof InputError ? 'refused' : error),
      ),
    );
  }
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
});

itWithData('finds the same links in the three syntaxes of a real ontology, and changes each in place', async () => {
  const graphs = [];
  for (const name of ['wbls.obo.gz', 'wbls-simple.owl.gz', 'wbls-simple.json.gz']) {
    const [file, out] = [publicData(`records/ontology/${name}`), join(folderOf(), name)];
    const dataset = await load(file);
    const iri = dataset.content.iriOf ?? ((own) => own);
    const links = [...dataset.facts()].filter((fact) => dataset.content.classLinks.has(fact));
    graphs.push(
      links.map(({ head, relation, tail }) => [head, relation, tail].map((own) => iri(own)).join(' ')).sort(),
    );
    const changed = { ...links[0], tail: links.at(-1).head };
    await apply(file, [{ ...changed, action: 'replace', old: links[0].tail }], out);
    const after = await load(out);
    expect([...after.facts()].filter((fact) => after.content.classLinks.has(fact))).toEqual(
      expect.arrayContaining([changed, ...links.slice(1, 50)]),
    );
    expect([...after.facts()]).not.toContainEqual(links[0]);
  }
  expect(graphs[0]).toHaveLength(1348);
  expect(graphs.slice(1)).toEqual([graphs[0], graphs[0]]);
});
