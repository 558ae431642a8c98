import { expect, it } from 'vitest';
import { Attributes } from '../../src/graph/attributes.js';
import { Dictionary } from '../../src/graph/dictionary.js';
import { valueEdgesOf } from '../../src/graph/value-edges.js';
import { range } from '../helpers/random-programs.js';

function edgesOf(names, values = []) {
  const [entities, attributes] = [new Dictionary(), new Attributes()];
  names.forEach((name) => entities.intern(name));
  for (const [subject, property, text, type = ''] of values) attributes.add(subject, property, text, type);
  const { edges, relations, labels } = valueEdgesOf(attributes, entities, names.length);
  return range(edges.size).map(
    (i) => `${entities.name(edges.head(i))}|${relations[edges.relation(i)]}|${labels[edges.tail(i)]}`,
  );
}

it.each([[['Q42', 'Q1', 'Q100']], [['/m/0abc', '/m/0abd', '/m/01x']], [['00260881', '00260622', '01332730']]])(
  'finds nothing in bare ids such as %j',
  (names) => {
    expect(edgesOf(names)).toEqual([]);
  },
);

it('joins two spellings of one text under any property, and drops what nobody shares', () => {
  const edges = edgesOf(
    ['o', 'c', 'd'],
    [
      ['o', 'ship', 'ÅSE & Sons'],
      ['c', 'name', 'åse, sons'],
      ['d', 'name', 'Other'],
    ],
  );
  expect(edges.filter((edge) => edge.includes('|value'))).toEqual([
    'o|value of ship|ÅSE & Sons',
    'c|value of name|ÅSE & Sons',
  ]);
  expect(edges.filter((edge) => edge.startsWith('d|'))).toEqual([]);
});

it('reads the words of a name, and puts numbers in ranges', () => {
  expect(edgesOf(['http://e.org/vav_C400', 'http://e.org/room_C400', 'x'])).toContain(
    'http://e.org/vav_C400|rare word of its name|c400',
  );
  const names = range(12).map((i) => String(i));
  const edges = edgesOf(
    names,
    names.map((name) => [name, 'size', `${name}.5`, 'xsd:decimal']),
  );
  expect([edges.length, edges.filter((edge) => edge.endsWith('|0.5 to 1.5')).length]).toEqual([12, 2]);
});
