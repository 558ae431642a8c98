import type { QueryNegatives } from '../../evaluation/rivals.js';
import { excerpt, InputError } from '../../support/errors.js';
import { readLines, type TextOptions } from '../sources/text.js';
import { nameOfCell, unquoteTsv } from './table-cells.js';
import { detectDialect, sampleRows } from './table-rows.js';
import type { Row } from './table.js';

export interface QuestionRow {
  head?: string;
  relation: string;
  tail?: string;
  line: number;
}

/** Those with content, below any header. */
async function rowsIn(file: string, options?: TextOptions): Promise<Row[]> {
  const text = `${(await readLines(file, options)).join('\n')}\n`;
  return sampleRows(text, detectDialect(text, text.includes('\t') ? 'tab' : 'comma')).filter(
    ({ cells, isComment }) =>
      cells.some(Boolean) &&
      !isComment &&
      !/^(head,relation|subject,predicate)(,tail|,object)?(,ask,.*)?$/i.test(cells.join()),
  );
}

/** Each row has a held-out fact, then `head` or `tail` for the end that is asked for, and then that end's negatives. */
export async function readQueryNegatives(file: string): Promise<QueryNegatives[]> {
  return (await rowsIn(file)).map(({ cells, line }) => {
    const [head, relation, tail, ask, ...negatives] = cells.slice(0, cells.findLastIndex(Boolean) + 1).map(nameOfCell);
    if ((ask === 'head' || ask === 'tail') && negatives.length > 0) return { head, relation, tail, ask, negatives };
    throw new InputError(
      `${excerpt(cells.join(' | '))} gives no negatives`,
      'Write a fact, then "head" or "tail", and then the negatives for that end, each in a cell.',
      { file, line },
    );
  });
}

/** Reads a table of head, relation and tail, with one end of each row a `?` or empty. */
export async function readQuestions(file: string, options?: TextOptions): Promise<QuestionRow[]> {
  const questions = (await rowsIn(file, options)).flatMap(({ cells, line }) => {
    const [head, relation, tail] = cells.map((cell) => (cell === '' || cell === '?' ? undefined : nameOfCell(cell)));
    if (relation !== undefined && (head === undefined) !== (tail === undefined))
      return [{ head, relation, tail, line }];
    throw new InputError(
      `${excerpt(cells.join(' | '))} is not a question`,
      'Write head, relation and tail, with ? for the one end to find.',
      { file, line },
    );
  });
  if (questions.length === 0)
    throw new InputError('no questions in this file', 'Write head, relation and ? on each line.', { file });
  return questions;
}

/** A name on each line, or in the first cell of each row. */
export async function readNames(file: string): Promise<string[]> {
  const cells = (await readLines(file)).map((line) => unquoteTsv(line.split('\t')[0].trim(), /\.csv$/i.test(file)));
  const names = cells.filter(
    (cell, i) => cell !== '' && !cell.startsWith('# ') && !(i === 0 && /^(candidates?|entity|name|id)$/i.test(cell)),
  );
  if (names.length === 0) throw new InputError('no names in this file', 'Write one on each line.', { file });
  return names.map(nameOfCell);
}
