import { expect, it } from 'vitest';
import { load } from '../../../src/index.js';
import { fileOf, lineOf } from '../../helpers/environment.js';

const XML = `<?xml version="1.0" encoding="ISO-8859-1"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ex="http://a/">
  <rdf:Description rdf:about="http://a/Zoë">
    <ex:livesIn rdf:resource="http://a/Köln"/><ex:age>7</ex:age>
  </rdf:Description>
</rdf:RDF>`;
const JSON_LD = JSON.stringify(
  { '@id': 'ex:Zoë', 'ex:livesIn': { '@id': 'ex:Köln' }, 'ex:age': 7, '@context': { ex: 'http://a/' } },
  null,
  1,
);

it.each([
  ['a.rdf', Buffer.from(XML, 'latin1')],
  ['a.xml', Buffer.from(XML, 'latin1')],
  ['a.jsonld', JSON_LD],
  ['a.json', `\uFEFF${JSON_LD}`],
  ['a.owl', '@prefix ex: <http://a/> . ex:Zoë ex:livesIn ex:Köln ; ex:age 7 .'],
])('reads %s with its prefixes', async (name, content) => {
  const dataset = await load(fileOf(name, content));
  expect([...dataset.facts()].map(lineOf)).toEqual(['http://a/Zoë\thttp://a/livesIn\thttp://a/Köln']);
  expect([dataset.files[0].attributes, dataset.content.names.prefixes.get('ex')]).toEqual([1, 'http://a/']);
});

it.each([
  ['cut.rdf', XML.slice(0, -10), /line 6: .*cut short/],
  ['bad.rdf', XML.replace('</ex:age>', '</ex:old>'), /line 4: not valid RDF\/XML/],
  ['cut.jsonld', JSON_LD.slice(0, -1), /cut short/],
  ['remote.jsonld', '{"@context": "http://127.0.0.1:9/c", "@id": "http://a/b"}', /is remote, and nothing is fetched/],
  ['plain.xml', '<?xml version="1.0"?><graph/>', /XML, but not RDF\/XML/],
  ['deep.ttl', `<a> <p> ${'[ <p> '.repeat(300)} <b> ${']'.repeat(300)} .`, /line 1: .*nested more than 256/],
  ['deep.jsonld', `${'{"http://a/p":'.repeat(300)}1${'}'.repeat(300)}`, /nested more than 256/],
  [
    'deep.rdf',
    XML.replace('<ex:age>7</ex:age>', `${'<ex:p><ex:A>'.repeat(200)}${'</ex:A></ex:p>'.repeat(200)}`),
    /nested more than 256/,
  ],
])('refuses %s with the cause', async (name, content, message) => {
  await expect(load(fileOf(name, content))).rejects.toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
  );
});
