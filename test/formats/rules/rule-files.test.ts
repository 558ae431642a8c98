import { join } from 'node:path';
import { expect, it } from 'vitest';
import { formatRule } from '../../../src/formats/rules/rule-printer.js';
import { load, loadRules, parseRules, saveRules } from '../../../src/index.js';
import { fileOf, fixture, folderOf, itWithData, publicData } from '../../helpers/environment.js';

const logicOf = ({ rules }) => rules.map(({ body, head }) => ({ body, head }));

it.each([
  ['1.5 !father(x,y) v male(x)', '1.5 father(x,y) => male(x)'],
  ['0.8  a(X, c) ^ b(c,Y)=>d(X,Y) # why', '0.8 a(X,c) ^ b(c,Y) => d(X,Y)'],
  [
    '2.0 worksAt(x,"Café Müller") => livesIn(x,<http://a/Köln>)',
    '2 worksAt(x,"Café Müller") => livesIn(x,<http://a/Köln>)',
  ],
  ['bornIn(x,y) ^ bornIn(x,z) => y = z.', 'bornIn(x,y) ^ bornIn(x,z) => y = z.'],
  ['1 male(x) => !female(x)', '1 !male(x) v !female(x)'],
  ['1,5 a(x) => b(x) v c(x) [pinned]', '1.5 a(x) => b(x) v c(x) [pinned]'],
])('reads %s', (text, normal) => {
  expect(parseRules(text).rules.map(formatRule)).toEqual([normal]);
});

it.each([
  ['20 000\t9\t0.1\tr(X,a) <= \n9\t3\t0.3\tr(X,Y) <= s(X,Y)', /AnyBURL writes two counts/],
  ['1 a(x,y,z) => b(x)', /one argument or two/],
  ['1 a(x) => b(x).', /weight and also the closing dot/],
  ['1 a(x) & b(x) => c(x)', /Use \^ for "and"/],
  ['1 a(x) => a(x,x)', /one argument and with two/],
  ['1 a(x) => b(x) [pined]', /Did you mean "pinned"/],
  [`${'a(x) ^ '.repeat(70)}a(x) => b(x)`, /more than 64 atoms/],
])('refuses %s with its line', (text, message) => {
  expect(() => parseRules(`# first\n${text}`)).toThrow(
    expect.objectContaining({ line: 2, message: expect.stringMatching(message) }),
  );
});

it('names a head variable that the body lacks, and says to quote a constant', async () => {
  await expect(loadRules(fixture('rules/unbound-head.rules'))).rejects.toThrow(/town.*quote/);
});

it("reads AnyBURL's shapes with its meaning of a variable, and AMIE's output with its log", async () => {
  const { rules, variables } = await loadRules(fixture('rules/anyburl-shapes.txt'));
  expect(rules.map(({ body }) => body.length)).toEqual([2, 1, 0, 1]);
  expect(variables).toBe('distinct');
  expect((await loadRules(fixture('rules/amie-with-log.txt'))).rules).toMatchObject([{ pcaConfidence: 1 }]);
});

it('reads a rule file saved by Notepad as its clean twin', async () => {
  const text = '1 a(x,"Köln") => b(x)\r\n2 b(x) => c(x)';
  expect(logicOf(await loadRules(fileOf('r.txt', Buffer.from(`\uFEFF${text}`, 'utf16le'))))).toEqual(
    logicOf(parseRules(text)),
  );
});

it.each(['lacuna', 'amie', 'anyburl'])('writes odd names in the %s format and reads them back', async (format) => {
  const facts = [...(await load(fixture('graphs/odd-names.tsv'))).facts()];
  const atom = (relation, name) => ({
    relation,
    terms: [
      { kind: 'variable', name: format === 'amie' ? 'a' : 'x' },
      { kind: 'constant', name },
    ],
  });
  const ruleSet = {
    variables: 'shared',
    rules: facts.map(({ head, relation, tail }) => ({ body: [atom(relation, head)], head: [atom(relation, tail)] })),
  };
  const file = join(folderOf(), 'rules.txt');
  await saveRules(ruleSet, file, format);
  expect(logicOf(await loadRules(file))).toEqual(logicOf(ruleSet));
});

itWithData("reads MLN4KB's files and an older AMIE's as they are", async () => {
  expect((await loadRules(publicData('mln4kb/kinship/rules.txt'))).rules).toHaveLength(22);
  const { rules } = await loadRules(publicData('amie-output/yago3-10.older-amie.txt'));
  expect(rules.length).toBeGreaterThan(100);
  expect(rules.every(({ pcaConfidence, support }) => pcaConfidence > 0 && support > 0)).toBe(true);
});
