import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DecisionLog } from '../../src/data/decision-log.js';
import { keyOfChange } from '../../src/graph/change.js';
import { InputError, loadDecisions } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { fileOf, folderOf, listener } from '../helpers/environment.js';
import { range } from '../helpers/random-programs.js';

const NAMES = [
  'a',
  'b',
  '5',
  'a,b',
  'a;b',
  '"q"',
  'say "x"',
  '=1+1',
  "'=2",
  '#1',
  '# x',
  '<http://example.org/a>',
  'a\0',
  'x\ty',
  'x\ny',
  'x\ry',
  'é',
  'NULL',
  'head',
  'accept',
  '\ud800',
  'a|b',
];

/** What an editor, or a person with one, may do to the file. `old` is an earlier state of it. */
const EDITS = [
  (text, separator) => text.replace(/^(?=.)/gm, `note${separator}`),
  (text) => text.trimEnd(),
  (text, separator) => text.replaceAll(separator, ';'),
  (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  (text, _separator, old) => old,
  (text) => text.slice(0, text.length >> 1),
  () => '',
  () => undefined,
];

it.each(['tsv', 'csv'])(
  'keeps every acknowledged verdict in a .%s file through crashes, edits and odd names',
  async (ending) => {
    let [acknowledged, refused] = [0, 0];
    for (const seed of range(12)) {
      const [random, file] = [new Random(seed), join(folderOf(), `decisions.${ending}`)];
      const [truth, separator] = [new Map(), ending === 'csv' ? ',' : '\t'];
      let [log, old] = [await DecisionLog.open(file, listener()), ''];
      for (let step = 0; step < 40; step++) {
        const [event, text] = [random.below(10), readFileSync(file, 'utf8')];
        if (random.next() < 0.2) old = text;
        if (event < 2) {
          const edited = random.pick(EDITS)(text, separator, old);
          if (edited === undefined) rmSync(file);
          else writeFileSync(file, edited);
          await log.reconcile();
        } else if (event < 4) {
          // A crash cuts a row short that would have overruled the last one.
          const row = text
            .trimEnd()
            .split('\n')
            .at(-1)
            .replace(/(accept|reject)?$/, 'reject');
          const isOurs =
            text.endsWith('\n') &&
            /^head.*verdict\n/.test(text) &&
            text.split('\n').length > 2 &&
            row.split(separator).length >= 4 &&
            !row.includes('"');
          if (isOurs) appendFileSync(file, row.slice(0, random.below(row.length - 1)));
          log.close();
          log = await DecisionLog.open(file, listener());
        } else {
          const more = random.pick([
            {},
            {},
            { action: 'replace', old: random.pick(NAMES) },
            { action: 'merge' },
            { action: 'remove' },
          ]);
          const own = {
            head: random.pick(NAMES.slice(0, 4)),
            relation: 'likes',
            tail: random.pick(NAMES),
            ...more,
            verdict: random.pick(['accept', 'reject', undefined]),
          };
          await log.append([own]).then(
            () => (acknowledged++, truth.set(keyOfChange(own), own.verdict)),
            (error) => (refused++, expect(error).toBeInstanceOf(InputError)),
          );
        }
        const read = new Map((await loadDecisions(file)).map((own) => [keyOfChange(own), own.verdict]));
        for (const [key, verdict] of truth) expect(read.get(key), `seed ${seed}, step ${step}: ${key}`).toBe(verdict);
      }
      log.close();
    }
    expect([acknowledged > 150, refused > 20]).toEqual([true, true]);
  },
);

it('leaves a released file in its four columns, and takes in a verdict that was added by hand', async () => {
  const file = fileOf('decisions.tsv', 'head\trelation\ttail\tverdict\n5\tlikes\t1\taccept\n5\tlikes\t1');
  const log = await DecisionLog.open(file, listener());
  appendFileSync(file, '6\tlikes\t1\treject\n');
  expect(await log.reconcile()).toEqual([{ head: '6', relation: 'likes', tail: '1', verdict: 'reject' }]);
  await log.append([{ head: '7', relation: 'likes', tail: '1', verdict: 'accept' }]);
  log.close();
  expect(readFileSync(file, 'utf8')).toBe(
    'head\trelation\ttail\tverdict\n5\tlikes\t1\taccept\n6\tlikes\t1\treject\n7\tlikes\t1\taccept\n',
  );
});
