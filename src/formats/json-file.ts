import { InputError, messageOf, type Position } from '../support/errors.js';
import { checkNesting, checkValueLength, LIMITS, mebibytes } from './limits.js';
import { type Source, sourceOf } from './sources/source.js';
import { countLines, readText, type TextOptions } from './sources/text.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*|[[\]{}]/g;

export async function readJson(path: string | Source, remedy: string): Promise<unknown> {
  const source = sourceOf(path);
  return parseJson(await wholeText(source, {}, Infinity), remedy, { file: source.file });
}

export async function wholeText(source: Source, options: TextOptions, most: number = LIMITS.json): Promise<string> {
  let text = '';
  for await (const piece of readText(source, options)) {
    if ((text += piece).length > most)
      throw new InputError(`the JSON is longer than ${mebibytes(most)}`, 'Export it as CSV, which has no such limit.', {
        file: source.file,
      });
  }
  return text;
}

/** Numbers come back as their text, so that `1e3` and a long id stay what they are. `start` is where the text begins. */
export function parseJsonAsText(text: string, remedy: string, start: Position): unknown {
  let depth = 0;
  const quoted = text.replace(TOKEN, (token) => {
    if (token === '[' || token === '{') checkNesting(++depth, start);
    else if (token === ']' || token === '}') depth--;
    else if (token.startsWith('"')) checkValueLength(token.length, start);
    else return `"${token}"`;
    return token;
  });
  return parseJson(quoted, remedy, start);
}

function parseJson(text: string, remedy: string, { file, line: first }: Position): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = offset === undefined ? first : (first ?? 1) + countLines(text.slice(0, Number(offset)));
    throw new InputError(`not valid JSON: ${messageOf(error).replace(/ in JSON at .*/, '')}`, remedy, { file, line });
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
