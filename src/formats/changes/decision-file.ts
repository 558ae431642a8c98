// A table of head, relation, tail and verdict. A later row overrules an earlier one, and an empty verdict takes one back.
import { isUtf8 } from 'node:buffer';
import { statSync } from 'node:fs';
import type { Decision, Revision } from '../../completion/review/decisions.js';
import { keyOfChange } from '../../graph/change.js';
import { InputError } from '../../support/errors.js';
import { openSource } from '../fact-reader.js';
import { wholeBytes } from '../sources/bytes.js';
import { HeldSource, sourceOf } from '../sources/source.js';
import { countLines } from '../sources/text.js';
import { yesOrNo } from '../tables/headings.js';
import { isCsv, tableLines } from '../tables/table-writer.js';
import { hasVerdicts, readChanges } from './change-file.js';

/** For new facts alone, and for every kind of change. The verdict comes last, so that a row which was cut short has none. */
export const DECISION_HEADERS = [
  ['head', 'relation', 'tail', 'verdict'],
  ['head', 'relation', 'tail', 'action', 'old', 'verdict'],
] as const;

const QUOTE = 34;

export type DecisionHeader = (typeof DECISION_HEADERS)[number];

export interface DecisionFile {
  decisions: Decision[];
  /** Where rows in our own form can simply be added to the file, its headings. */
  header?: DecisionHeader;
}

/** The narrowest headings that hold these. */
export function headerFor(revisions: readonly Revision[]): DecisionHeader {
  return DECISION_HEADERS[Number(revisions.some(({ action = 'add', old }) => action !== 'add' || old !== undefined))];
}

export function decisionLines(file: string, header: DecisionHeader, revisions: readonly Revision[]): Iterable<string> {
  return tableLines(
    file,
    revisions.map((own) => header.map((column) => own[column] ?? (column === 'action' ? 'add' : ''))),
  );
}

export async function readDecisions(file: string, warn: (message: string) => void): Promise<DecisionFile> {
  const bytes = await wholeBytes(sourceOf(file), {});
  const { decisions, header } = await decisionsIn(file, bytes, warn);
  return { decisions, header: statSync(file).size === bytes.length ? header : undefined };
}

export async function decisionsIn(file: string, bytes: Buffer, warn: (message: string) => void): Promise<DecisionFile> {
  const header = DECISION_HEADERS.find((own) => {
    const [line] = tableLines(file, [[...own]]);
    return bytes.subarray(0, line.length).toString() === line;
  });
  let end = bytes.lastIndexOf('\n') + 1;
  // In CSV, a line may end within a quoted name.
  const isQuoted = (at: number): boolean =>
    bytes.subarray(0, at).reduce((count, byte) => count + Number(byte === QUOTE), 0) % 2 === 1;
  while (header && isCsv(file) && end > 0 && isQuoted(end)) end = bytes.lastIndexOf('\n', end - 2) + 1;
  // A kill may have cut the last row short. It was not acknowledged then.
  const last = bytes.toString('utf8', end);
  const cells = last.replace(/"[^"]*("|$)/g, (own) => (isCsv(file) ? '' : own)).split(isCsv(file) ? ',' : '\t');
  const isTorn =
    header && last !== '' && (cells.length < header.length || yesOrNo(cells[cells.length - 1].trim()) === undefined);
  if (isTorn) warn(`${file}, line ${countLines(bytes) + 1}: the last line is cut short, and left out.`);
  const opened = await openSource(new HeldSource(file, [isTorn ? bytes.subarray(0, end) : bytes]), { warn });
  const table = 'tables' in opened ? opened.tables[0] : undefined;
  if (table?.sample.length === 0) return { decisions: [] };
  if (!table || !hasVerdicts(table))
    throw new InputError(
      'this is no table of decisions',
      'Give it the columns head, relation, tail and verdict, with accept or reject.',
      { file },
    );
  const latest = new Map<string, Decision>();
  for (const { head, relation, old, tail = old, action = 'add', verdict, line } of (await readChanges(table)).changes) {
    if (!head || !relation || !tail)
      throw new InputError(
        'this row is not a decision',
        'Give head, relation and tail, and the verdict accept or reject, or none.',
        { file, line },
      );
    const change = { head, relation, tail, ...(action !== 'add' && { action }), ...(old !== undefined && { old }) };
    latest.delete(keyOfChange(change));
    if (verdict) latest.set(keyOfChange(change), { ...change, verdict });
  }
  const isPlain = end === bytes.length && isUtf8(bytes);
  return { decisions: [...latest.values()], header: isPlain ? header : undefined };
}
