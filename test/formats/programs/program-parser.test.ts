import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { withoutComments } from '../../../src/formats/programs/program-parser.js';
import { count, loadProgram } from '../../../src/index.js';
import { itWithData, publicData } from '../../helpers/environment.js';
import { evidenceOf, programOf } from '../../helpers/typed-programs.js';

it('blanks comments line by line, so that no file need fit in one string', () => {
  expect(withoutComments(['a /* b', 'c // d', 'e */ f "//" // g', 'h /**/ i /* j'])).toEqual([
    'a',
    '',
    'f "//"',
    'h  i /* j',
  ]);
});

describe('programs', () => {
  it.each([
    ['1 P(f(x))', /a function is not supported/],
    ['t MotherOf(t)', /function declaration is not supported/],
    ['1 P(x) v x > 3', /numeric comparison is not supported/],
    ['P(x) :- P(y)', /Datalog rule/],
    ['1 EXIST x FORALL y P(x) v P(y)', /universal quantifier inside an existential/],
    ['1 Q(x)', /Q is not declared/],
    ['1 P(x) &', /expected the end of the formula/],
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
