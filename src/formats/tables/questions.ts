import { excerpt, InputError } from '../../support/errors.js';
import { readLines, type TextOptions } from '../sources/text.js';
import { nameOfCell, unquoteTsv } from './table-cells.js';
import { detectDialect, sampleRows } from './table-rows.js';

export interface QuestionRow {
  head?: string;
  relation: string;
  tail?: string;
  line: number;
}

/** Reads a table of head, relation and tail, with one end of each row a `?` or empty. */
export async function readQuestions(file: string, options?: TextOptions): Promise<QuestionRow[]> {
  const text = `${(await readLines(file, options)).join('\n')}\n`;
  const rows = sampleRows(text, detectDialect(text, text.includes('\t') ? 'tab' : 'comma'));
  const questions = rows.flatMap(({ cells, line, isComment }) => {
    if (!cells.some(Boolean) || isComment || /^(head,relation|subject,predicate)(,tail|,object)?$/i.test(cells.join()))
      return [];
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
