// How an option is declared. Flags, validation, `--help` and docs/commands.md all come from one declaration.
import { InputError, suggestion } from './errors.js';
import type { Progress } from './progress.js';

interface Described {
  help: string;
  /** What an option with no fixed default does when it is not given. */
  otherwise?: string;
  /** Another name for its flag, in the commands that have no option of that name. */
  alias?: string;
}

export type OptionSpec = Described &
  (
    | { type: 'integer' | 'number'; default?: number; min: number; max?: number }
    | { type: 'choice'; choices: readonly string[]; default?: string }
    | { type: 'flag'; default?: boolean }
    | { type: 'text' | 'file' | 'list'; default?: undefined }
  );

export type SettingValue = number | string | boolean | string[];

export type OptionGroup = Record<string, OptionSpec>;

type ValueOf<Spec> = Spec extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { type: 'integer' | 'number' }
    ? number
    : Spec extends { type: 'flag' }
      ? boolean
      : Spec extends { type: 'list' }
        ? string[]
        : string;

/** What a caller may give. */
export type Options<Group> = { -readonly [Key in keyof Group]?: ValueOf<Group[Key]> } & { progress?: Progress };

/** The options once checked, with their defaults. */
export type Settings<Group> = {
  -readonly [Key in keyof Group]: Group[Key] extends { default: NonNullable<unknown> }
    ? ValueOf<Group[Key]>
    : ValueOf<Group[Key]> | undefined;
};

export function flagOf(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Checks options against their table, and fills in the defaults. */
export function settle<Group extends OptionGroup>(group: Group, options: Options<Group>): Settings<Group> {
  const given: Record<string, unknown> = options;
  const unknown = Object.keys(given).find((key) => key !== 'progress' && !Object.hasOwn(group, key));
  if (unknown !== undefined) {
    throw new InputError(
      `unknown option "${unknown}"`,
      `${suggestion(unknown, Object.keys(group))}See docs/commands.md.`,
    );
  }
  const entries = Object.entries(group).map(([key, spec]) => {
    const value = given[key] ?? spec.default;
    if (value !== undefined) check(key, spec, value);
    return [key, value];
  });
  return Object.fromEntries(entries) as Settings<Group>;
}

/** The values that belong to a group and are set. */
export function pick<Group extends OptionGroup>(
  group: Group,
  values: object,
): Options<Group> & Record<string, SettingValue> {
  const entries = Object.entries(values).filter(([key, value]) => Object.hasOwn(group, key) && value !== undefined);
  return Object.fromEntries(entries) as Options<Group> & Record<string, SettingValue>;
}

/** What an option accepts, in words. */
export function describeRange(spec: OptionSpec): string {
  switch (spec.type) {
    case 'choice':
      return spec.choices.length > 1 ? `one of ${spec.choices.join(', ')}` : spec.choices[0];
    case 'integer':
    case 'number': {
      const range = spec.max === undefined ? `of ${spec.min} or more` : `from ${spec.min} to ${spec.max}`;
      return `a ${spec.type === 'integer' ? 'whole ' : ''}number ${range}`;
    }
    default:
      return { flag: 'true or false', list: 'a list of names', file: 'a path', text: 'some text' }[spec.type];
  }
}

function check(key: string, spec: OptionSpec, value: unknown): void {
  if (fits(spec, value)) return;
  const nearest = spec.type === 'choice' && typeof value === 'string' ? suggestion(value, spec.choices) : '';
  const shown = typeof value === 'number' ? value : JSON.stringify(value);
  throw new InputError(`--${flagOf(key)} cannot be ${shown}`, `${nearest}Give ${describeRange(spec)}.`);
}

function fits(spec: OptionSpec, value: unknown): boolean {
  switch (spec.type) {
    case 'choice':
      return spec.choices.includes(value as string);
    case 'integer':
    case 'number': {
      const isNumber = spec.type === 'integer' ? Number.isSafeInteger(value) : Number.isFinite(value);
      return isNumber && (value as number) >= spec.min && (value as number) <= (spec.max ?? Infinity);
    }
    case 'flag':
      return typeof value === 'boolean';
    case 'list':
      return Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'string');
    default:
      return typeof value === 'string' && value !== '';
  }
}
