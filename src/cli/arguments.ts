import { readSettings } from '../formats/models/settings-file.js';
import { InputError, suggestion } from '../support/errors.js';
import {
  flagOf,
  type OptionGroup,
  type Options,
  type OptionSpec,
  pick,
  type SettingValue,
  settle,
} from '../support/options.js';
import { packageVersion } from '../support/package.js';
import type { Command } from './command.js';
import { commandParser, overview } from './help.js';

export interface Request {
  command: Command;
  operands: string[];
  options: Record<string, unknown>;
  json: boolean;
  quiet: boolean;
}

export const OUTPUT = {
  json: { type: 'flag', default: false, help: 'Print the result as one JSON object' },
  quiet: { type: 'flag', default: false, help: 'Show no progress; warnings and errors still appear' },
} as const satisfies OptionGroup;

/** Returns what to run, or text to print in its place. */
export async function parseArguments(words: string[], commands: Command[]): Promise<Request | string> {
  if (words[0] === '--version' || words[0] === '-v') return packageVersion();
  if (words[0] === 'help' && words.length > 1) words = [words[1], '--help'];
  if (words.length === 0 || ['help', '--help', '-h'].includes(words[0])) return overview(commands);
  const names = commands.map(({ name }) => name);
  const at = Math.max(
    0,
    words.findIndex((word) => !/^--(json|quiet)$/.test(word)),
  );
  const command = commands.find(({ name }) => name === words[at]);
  if (!command)
    throw new InputError(
      `unknown command "${words[at]}"`,
      `${suggestion(words[at], names)}Run "lacuna --help" for the list.`,
    );

  const spelledOut = (word: string): string =>
    /^-\w$/.test(word) && command.letters?.[word[1]] ? `--${command.letters[word[1]]}` : word;
  const group: OptionGroup = { ...command.options, ...OUTPUT };
  const parser = commandParser(command, group);
  if (words.includes('--help') || words.includes('-h')) return parser.getHelp();
  const aliases = Object.entries(group).flatMap(([key, { alias }]) => (alias ? [[flagOf(alias), key] as const] : []));
  const keys = new Map([...aliases, ...Object.keys(group).map((key) => [flagOf(key), key] as const)]);
  const joined = new JoinedValues((flag) => group[keys.get(flag) ?? '']);
  const { _: operands, ...flags } = parser.parseSync(
    words
      .toSpliced(at, 1)
      .map(spelledOut)
      .map((word) => joined.hide(word)),
  );
  const given: Record<string, unknown> = {};
  for (const [flag, value] of Object.entries(flags)) {
    const key = keys.get(flag);
    if (key !== undefined) given[key] = typed(flag, group[key], joined.restore(value));
    else if (flag !== '$0') {
      const hint = suggestion(
        `--${flag}`,
        Array.from(keys.keys(), (known) => `--${known}`),
      );
      throw new InputError(
        `${command.name} has no flag --${flag}`,
        `${hint}Run "lacuna ${command.name} --help" for the list.`,
      );
    }
  }
  if (typeof given.settings === 'string') {
    const file = given.settings;
    const stored = await readSettings(
      file,
      Object.keys(group).filter((key) => group[key].type !== 'file'),
    );
    try {
      settle(group, stored as Options<OptionGroup>);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.problem, error.remedy, { file }) : error;
    }
    Object.assign(given, { ...stored, ...given });
  }
  const missing = command.required.find((key) => given[key] === undefined);
  if (missing) throw new InputError(`${command.name} needs --${flagOf(missing)}`, `For example: ${command.example}`);
  settle(group, given as Options<OptionGroup>);
  const { json, quiet, ...options } = given;
  return { command, operands: operands.map(String), options, json: json === true, quiet: quiet === true };
}

/** Options as they would be typed. */
export function flagsOf(options: Record<string, SettingValue>): string[] {
  return Object.entries(options).flatMap(([key, value]) =>
    typeof value === 'boolean' ? [`--${value ? '' : 'no-'}${flagOf(key)}`] : [`--${flagOf(key)}`, String(value)],
  );
}

/** `default`, a file of settings, or flags without their dashes, as in `effort=quick+no-rerank`. */
export async function parseVariant(text: string, group: OptionGroup): Promise<object> {
  if (/\.json$/i.test(text))
    return pick(group, await readSettings(text, [...Object.keys(group), 'seed', 'validShare', 'testShare']));
  const words = text === 'default' ? [] : text.split(/[+ ]+(?!\d)/).map((word) => word.replace(/^-*/, '--'));
  const variant = {
    name: 'benchmark',
    operands: '',
    summary: '',
    example: '',
    options: group,
    required: [],
    run: () => Promise.resolve({ json: {}, text }),
  };
  const request = await parseArguments(['benchmark', ...words], [variant]).catch((error: unknown) => {
    throw error instanceof InputError
      ? new InputError(
          `in the variant "${text}": ${error.problem}`,
          `${error.remedy} A variant changes only how a model is learned.`,
        )
      : error;
  });
  return typeof request === 'string' ? {} : request.options;
}

function typed(flag: string, spec: OptionSpec, value: unknown): unknown {
  if (spec.type === 'flag') return value;
  const values: unknown[] = Array.isArray(value) ? value : [value];
  if (!values.every((item) => typeof item === 'string'))
    throw new InputError(`--${flag} needs a value`, `${spec.help}.`);
  if (spec.type === 'list') return values.flatMap((item) => item.split(',').map((name) => name.trim())).filter(Boolean);
  if (values.length > 1) throw new InputError(`--${flag} is given ${values.length} times`, 'Give it once.');
  const isNumeric = spec.type === 'integer' || spec.type === 'number';
  return isNumeric && /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(values[0]) ? Number(values[0]) : values[0];
}

/** In `--flag=value` yargs would strip quotes from the value, and take any switch but `true` for false. So it gets a token. */
class JoinedValues {
  private readonly values: string[] = [];

  constructor(private readonly specOf: (flag: string) => OptionSpec | undefined) {}

  hide(word: string): string {
    const [, flag, value] = /^--([\w-]+)=(.*)$/s.exec(word) ?? [];
    const spec = flag === undefined ? undefined : this.specOf(flag);
    if (!spec) return word;
    if (spec.type !== 'flag') return `--${flag}=\0${this.values.push(value) - 1}`;
    const isOn = /^(true|yes|on|1)$/i.test(value);
    if (isOn || /^(false|no|off|0)$/i.test(value)) return `--${isOn ? '' : 'no-'}${flag}`;
    throw new InputError(`--${flag} cannot be "${value}"`, `Write --${flag} or --no-${flag}.`);
  }

  restore(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((own) => this.restore(own));
    return typeof value === 'string' && value.startsWith('\0') ? this.values[Number(value.slice(1))] : value;
  }
}
