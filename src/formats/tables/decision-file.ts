// A table of head, relation, tail and verdict. A later row overrules an earlier one, and an empty verdict takes one back.
import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import { type Decision, keyOfFact } from '../../completion/review/decisions.js';
import { excerpt, InputError } from '../../support/errors.js';
import { openSource } from '../fact-reader.js';
import { wholeBytes } from '../sources/bytes.js';
import { HeldSource, sourceOf } from '../sources/source.js';
import { countLines } from '../sources/text.js';
import { yesOrNo } from './headings.js';
import { nameOfCell } from './table-cells.js';
import { detectLayout } from './table-layout.js';
import { tableLines } from './table-writer.js';

export const DECISION_HEADER = ['head', 'relation', 'tail', 'verdict'];

export interface DecisionFile {
  decisions: Decision[];
  /** Whether rows in our own form can simply be added to it. */
  isPlain: boolean;
}

export async function readDecisions(file: string, warn: (message: string) => void): Promise<DecisionFile> {
  const bytes = await wholeBytes(sourceOf(file), {});
  const [header] = tableLines(file, [DECISION_HEADER]);
  const isOurs = bytes.subarray(0, header.length).toString() === header;
  const end = bytes.lastIndexOf('\n') + 1;
  // A kill may have cut the last row short. It was not acknowledged then.
  const isTorn =
    isOurs &&
    end < bytes.length &&
    yesOrNo(/[\t,]([^\t,]*)$/.exec(bytes.toString('utf8', end))?.[1].trim() ?? '') === undefined;
  if (isTorn) warn(`${file}, line ${countLines(bytes) + 1}: the last line is cut short, and left out.`);
  const opened = await openSource(new HeldSource(file, [isTorn ? bytes.subarray(0, end) : bytes]), { warn });
  const table = 'tables' in opened ? opened.tables[0] : undefined;
  const layout = table && detectLayout(table, {}).edges;
  if (table?.sample.length === 0) return { decisions: [], isPlain: false };
  if (!table || !layout?.truth)
    throw new InputError(
      'this is no table of decisions',
      'Give it the columns head, relation, tail and verdict, with accept or reject.',
      { file },
    );
  const { columns, truth, skipThrough } = layout;
  const last = new Map<string, Decision>();
  await table.read((cells, line, isComment) => {
    if (line <= skipThrough || isComment || !cells.some(Boolean)) return;
    const [head, relation, tail] = columns.map((column) => nameOfCell(cells[column] ?? ''));
    const answer = yesOrNo(cells[truth.column] ?? '');
    if (!head || !relation || !tail || (cells[truth.column] && answer === undefined))
      throw new InputError(
        `${excerpt(cells.join(' | '))} is not a decision`,
        'Give head, relation and tail, and the verdict accept or reject, or none.',
        { file, line },
      );
    const key = keyOfFact({ head, relation, tail });
    last.delete(key);
    if (answer !== undefined)
      last.set(key, { head, relation, tail, verdict: answer !== truth.isNegation ? 'accept' : 'reject' });
  });
  return {
    decisions: [...last.values()],
    isPlain: isOurs && end === bytes.length && isUtf8(bytes) && statSync(file).size === bytes.length,
  };
}
