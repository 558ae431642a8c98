import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { programLines } from '../../../src/formats/programs/program-printer.js';
import { withoutComments } from '../../../src/formats/programs/statements.js';
import { count, loadProgram, parseRules } from '../../../src/index.js';
import { folderOf, itWithData, publicData } from '../../helpers/environment.js';
import { evidenceOf, programOf } from '../../helpers/typed-programs.js';

it('blanks comments line by line, so that no file need fit in one string', () => {
  expect(withoutComments(['a /* b', 'c // d', 'e */ f "//" // g', 'h /**/ i /* j'])).toEqual([
    'a',
    '',
    'f "//"',
    'h      i /* j',
  ]);
});

describe('programs', () => {
  it.each([
    ['1 P(f(x))', /f is not declared as a function/],
    ['1 P(x) v x > 3', /needs numbers/],
    ['P(x) :- P(y)', /Datalog rule/],
    ['1 EXIST x FORALL y P(x) v P(y)', /universal quantifier inside an existential/],
    ['1 Q(x)', /Q is not declared/],
    ['1 P(x) P(y)', /column 8: expected the end of the formula/],
    ['process.exit(1) P(x)', /expected/],
  ])('refuse %s by name, with its line', (text, message) => {
    expect(() => count(evidenceOf('P(A)'), programOf(`P(t)\n${text}`))).toThrow(
      expect.objectContaining({ line: 2, message: expect.stringMatching(message) }),
    );
  });

  itWithData('of Alchemy and Tuffy all parse and bind unedited', async () => {
    const files = readdirSync(publicData('mln'), { recursive: true }).filter((name) =>
      /^(?!public).*(\.mln|\/rules)$/.test(name),
    );
    expect(files.length).toBeGreaterThan(15);
    for (const file of files) {
      const program = await loadProgram(publicData(`mln/${file}`));
      expect(count(evidenceOf(), program).formulas.length, file).toBeGreaterThan(1);
    }
  });
});

it.each([
  ['1 P(t) ^ P(s) => t + 1 < s', 8, 8],
  ['1 P(s-t) v t >= s', 6, 0],
  ['@log(2)*3 P(succ(t)) ^ (t * 2) % 4 =/= 0', 1, 2],
  ['1 [P(t) v\n  P(t--)]', 3, 0],
])('counts %s, and prints it so that it reads back', (text, satisfied, violated) => {
  const program = programOf(`n = {1, ..., 4}\nP(n)\n${text}`);
  const printed = programOf([...programLines(program)].join(''));
  expect(printed.formulas[0].formula).toEqual(program.formulas[0].formula);
  const [own] = count(evidenceOf('P(1)\nP(2)\nP(3)'), printed).formulas;
  expect([Number(own.satisfied), Number(own.violated)]).toEqual([satisfied, violated]);
});

it('includes a file, and refuses a circle', async () => {
  const folder = folderOf({
    'a.mln': 'P(t)\n#include "in/b.mln"',
    'in/b.mln': '#fixweight\n2 P(x)',
    'c.mln': 'P(t)\n#include "c.mln"',
  });
  expect((await loadProgram(join(folder, 'a.mln'))).formulas).toMatchObject([{ weight: 2, pinned: true }]);
  await expect(loadProgram(join(folder, 'c.mln'))).rejects.toThrow(/line 2.*includes itself/);
});

it('gives a result or a located error for any input', () => {
  const piece = fc.constantFrom(
    ...'P Q f x y ?x A 1 -2 ( ) ( ) [ ] , ! ^ v => <=> = < + - * . @ " EXIST log( /* # { } P(x) f(x)'.split(' '),
    '\n',
    ' ',
    ' ',
  );
  const texts = [
    ...fc.sample(fc.array(piece, { maxLength: 14 }), { seed: 1, numRuns: 6000 }).map((own) => own.join('')),
    ...['(', '!', '-', 'log(', 'x++', 'f('].map((own) => `1 ${own.repeat(9000)}`),
  ];
  for (const text of texts) {
    for (const read of [
      () => count(evidenceOf(), programOf(`t = {1, 2}\nP(t)\nt f(t)\n${text}`)),
      () => parseRules(text),
    ]) {
      try {
        read();
      } catch (error) {
        expect([error.name, error.line > 0], `${text.slice(0, 80)}: ${error.message}`).toEqual(['InputError', true]);
      }
    }
  }
});
