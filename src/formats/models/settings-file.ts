import { InputError, suggestion } from '../../support/errors.js';
import { readJson } from '../json-file.js';

/** Reads a JSON object of options, as `tune` writes it. A key may be spelled as the option or as its flag. */
export async function readSettings(file: string, known: string[]): Promise<Record<string, unknown>> {
  const remedy = 'Write one object, such as {"paths": 500}.';
  const json = await readJson(file, remedy);
  if (typeof json !== 'object' || json === null || Array.isArray(json))
    throw new InputError('these are not settings', remedy, { file });
  const entries = Object.entries(json as Record<string, unknown>).map(([name, value]): [string, unknown] => {
    const key = name.replace(/^--/, '').replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    if (known.includes(key)) return [key, value];
    throw new InputError(`unknown setting "${name}"`, `${suggestion(key, known)}Remove or correct it.`, { file });
  });
  return Object.fromEntries(entries);
}
