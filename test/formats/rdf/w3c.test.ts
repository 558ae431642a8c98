import { readFileSync } from 'node:fs';
import { Store } from 'oxigraph';
import { expect } from 'vitest';
import { openSource } from '../../../src/formats/fact-reader.js';
import { idleSink } from '../../../src/formats/fact-sink.js';
import { sourceOf } from '../../../src/formats/sources/source.js';
import { InputError } from '../../../src/support/errors.js';
import { itWithData, publicData } from '../../helpers/environment.js';

const MANIFEST = 'http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#';

/** Sorted, and without the labels of blank nodes. */
async function statements(file, baseIri) {
  const found = new Set();
  const add = (...terms) => found.add(JSON.stringify(terms));
  const opened = await openSource(sourceOf(file), { baseIri });
  await opened.statements(0, {
    ...idleSink,
    fact: (head, relation, tail) => add(head, relation, tail),
    attribute: (subject, property, { term }) => add(subject, property, term),
    badLine(error) {
      throw error;
    },
    prefix() {},
    statement() {},
    note() {},
  });
  return [...found].map((line) => line.replace(/_:f0b\d+/g, '_')).sort();
}

for (const [suite, least] of [
  ['rdf-turtle', 280],
  ['rdf-n-triples', 60],
]) {
  itWithData(`passes the W3C suite ${suite}`, async () => {
    const base = `https://w3c.github.io/rdf-tests/rdf/rdf11/${suite}/`;
    const local = (iri) => publicData(`rdf/w3c/${suite}/${iri.slice(base.length)}`);
    const store = new Store();
    store.load(readFileSync(local(`${base}manifest.ttl`), 'utf8'), { format: 'text/turtle', base_iri: base });
    const cases = store.query(
      `SELECT * { ?t a ?type ; <${MANIFEST}action> ?action OPTIONAL { ?t <${MANIFEST}result> ?result } }`,
    );
    expect(cases.length).toBeGreaterThan(least);
    for (const entry of cases) {
      const action = entry.get('action').value;
      const read = await statements(local(action), action).catch((error) => error);
      if (entry.get('type').value.includes('Negative')) expect.soft(read, action).toBeInstanceOf(InputError);
      else if (entry.has('result'))
        expect.soft(read, action).toEqual(await statements(local(entry.get('result').value), base));
      else expect.soft(read, action).toBeInstanceOf(Array);
    }
  });
}
