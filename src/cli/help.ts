// The text of `--help`, and the parser that goes with it.
import yargs, { type Argv } from 'yargs';
import { INPUT } from '../data/options.js';
import { groupBy } from '../support/lists.js';
import { flagOf, type OptionGroup, type OptionSpec } from '../support/options.js';
import type { Command } from './command.js';

/** A command's help starts with those of its example, those that it needs, and those of these that it has. */
const EVERYDAY = [
  'out',
  'model',
  'rules',
  'decisions',
  'minProbability',
  'top',
  'reasons',
  'relation',
  'column',
  'effort',
  'undo',
];

/** Values stay text until their option's type is known, so that `007` is never a number by accident. */
const PARSING = {
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'camel-case-expansion': false,
  'dot-notation': false,
};

/** What an option is when it is not given, in words. */
export function describeDefault(spec: OptionSpec): string {
  return spec.default === undefined || spec.default === false ? (spec.otherwise ?? '') : String(spec.default);
}

export function overview(commands: Command[]): string {
  const width = Math.max(...commands.map(({ name }) => name.length));
  const groups = Array.from(
    groupBy(commands, ({ heading }) => heading),
    ([heading, own]) =>
      [`${heading}:`, ...own.map(({ name, summary }) => `  ${name.padEnd(width)}  ${summary}`)].join('\n'),
  );
  return [
    'Lacuna finds the missing links, empty cells, wrong values and duplicates in a database or a graph.',
    'Usage: lacuna COMMAND [options]',
    ...groups,
    `Example: ${commands[0].example}\nRun "lacuna COMMAND --help" for a command's options.`,
  ].join('\n\n');
}

export function commandParser(
  { name, operands, summary, example, required, letters = {} }: Command,
  group: OptionGroup,
): Argv {
  const parser = yargs()
    .scriptName('lacuna')
    .locale('en')
    .help(false)
    .version(false)
    .exitProcess(false)
    .wrap(Math.min(120, process.stdout.columns ?? 100))
    .parserConfiguration(PARSING);
  parser.usage(`Usage: lacuna ${name} ${operands} [options]\n\n${summary}.\n\nExample: ${example}`);
  const titles = ['Everyday options:', 'More options:', 'How DATA is read:', 'Output:'];
  const placeOf = (key: string): number => {
    if (EVERYDAY.includes(key) || required.includes(key) || `${example} `.includes(`--${flagOf(key)} `)) return 0;
    return ['json', 'quiet'].includes(key) ? 3 : key in INPUT ? 2 : 1;
  };
  for (const [key, spec] of Object.entries(group).sort(([a], [b]) => placeOf(a) - placeOf(b))) {
    const choices = spec.type === 'choice' ? `: ${spec.choices.join(' | ')}` : '';
    const usual = required.includes(key)
      ? ' (required)'
      : describeDefault(spec) && ` (default: ${describeDefault(spec)})`;
    // yargs would print "[string]" after every number, so only flags are given a type.
    parser.option(flagOf(key), {
      group: titles[placeOf(key)],
      type: spec.type === 'flag' ? 'boolean' : undefined,
      describe:
        spec.help +
        choices +
        usual +
        (spec.alias && !group[spec.alias] ? ` (or --${flagOf(spec.alias)})` : '') +
        Object.keys(letters)
          .filter((letter) => letters[letter] === key)
          .map((letter) => ` (or -${letter})`)
          .join(''),
    });
  }
  return parser;
}
