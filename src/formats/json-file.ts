import { InputError, messageOf } from '../support/errors.js';
import { countLines, readText } from './text-source.js';

export async function readJson(file: string, remedy: string): Promise<unknown> {
  let text = '';
  for await (const piece of readText(file)) text += piece;
  try {
    return JSON.parse(text);
  } catch (error) {
    const offset = /at position (\d+)/.exec(messageOf(error))?.[1];
    const line = offset === undefined ? undefined : 1 + countLines(text.slice(0, Number(offset)));
    throw new InputError(`not valid JSON: ${messageOf(error).replace(/ in JSON at .*/, '')}`, remedy, { file, line });
  }
}
