// `lookups.txt`: a model's look-ups, for a person to read and to switch off (docs/filling.md).
import type { ColumnModel } from '../../cells/model.js';
import { COMMON_WEIGHTS, WEIGHTS_PER_LOOK_UP } from '../../cells/pool.js';
import { excerpt, InputError, oneLine } from '../../support/errors.js';
import type { OutputFile } from '../output.js';
import { readLines } from '../sources/text.js';

export function lookUpFile(path: string, columns: ColumnModel[]): OutputFile {
  const quoted = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(' ');
  function* lines(): Iterable<string> {
    yield '# What tells the value of each column, and whether its cell is rightly empty. A # before a look-up switches it off.\n';
    for (const { table, column, asks, weights, lookUps } of columns) {
      yield `\n${asks} ${quoted([table, column])} ${weights.join(' ')}\n`;
      for (const own of lookUps)
        yield `  by ${quoted(own.names)} ${own.weights.join(' ')}${own.sentence ? `  # ${oneLine(own.sentence)}` : ''}\n`;
    }
  }
  return { path, content: lines() };
}

const LINE = /^\s*(value|emptiness|by)((?:\s+"(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-f]{4})*"){1,2})([^#]*)(?:#(.*))?$/i;

export async function readLookUps(file: string): Promise<ColumnModel[]> {
  const columns: ColumnModel[] = [];
  (await readLines(file)).forEach((text, i) => {
    if (/^\s*(#|$)/.test(text)) return;
    const [, word = '', quoted = '', numbers = '', sentence] = (LINE.exec(text.replaceAll('\t', ' ')) ?? []) as (
      string | undefined
    )[];
    const names = (quoted.match(/"(?:[^"\\]|\\.)*"/g) ?? []).map((name) => JSON.parse(name) as string);
    const weights = numbers.trim().split(/\s+/).map(Number);
    const [last, isSound] = [columns.at(-1), weights.every(Number.isFinite)];
    if (isSound && word === 'by' && last && weights.length === WEIGHTS_PER_LOOK_UP)
      last.lookUps.push({ names, weights, ...(sentence && { sentence: sentence.trim() }) });
    else if (
      isSound &&
      (word === 'value' || word === 'emptiness') &&
      names.length === 2 &&
      weights.length === COMMON_WEIGHTS.length
    )
      columns.push({ table: names[0], column: names[1], asks: word, weights, lookUps: [] });
    else
      throw new InputError(`${excerpt(text)} is no look-up`, 'Restore the line, or put a # before it.', {
        file,
        line: i + 1,
      });
  });
  return columns;
}
