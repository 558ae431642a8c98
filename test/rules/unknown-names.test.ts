import { expect, it } from 'vitest';
import { infer, load, parseRules } from '../../src/index.js';
import { fileOf, listener } from '../helpers/environment.js';

const PLAIN = 'ann\tlivesIn\tOslo\nx\tlivesIn\tBergen\n';
const TURTLE = '@prefix ex: <http://example.org/> . ex:ann ex:livesIn ex:Oslo .';

it.each([
  ['g.tsv', PLAIN, 'livesIn(x,Oslo)', {}, /line 1: Oslo is a variable here.*write "Oslo"/],
  ['g.tsv', PLAIN, 'livesIn(x,Oslo)', { task: 'marginal' }, /line 1: Oslo is a variable here/],
  ['g.ttl', TURTLE, 'ex:livesIn(x,Oslo)', {}, /write ex:Oslo/],
  ['g.tsv', PLAIN, 'livesIn(x,"Oslo")', {}, /^$/],
  ['g.tsv', PLAIN, 'livesIn(x,city)', {}, /^$/],
])('warns where a variable is spelt like an entity: %s, case %#', async (name, text, body, options, expected) => {
  const progress = listener();
  await infer(await load(fileOf(name, text)), parseRules(`1 ${body} => northern(x)`), { ...options, progress });
  expect(progress.warnings.join()).toMatch(expected);
});
