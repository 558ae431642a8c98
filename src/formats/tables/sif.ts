import { excerpt } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import type { FactSink } from '../fact-sink.js';
import type { Source } from '../sources/source.js';
import { readLines, type TextOptions } from '../sources/text.js';
import { nameOfCell } from './table-cells.js';
import { badRow, looksLikeComment } from './table.js';

/** Cytoscape's simple interaction format: a head, a relation and any number of tails, parted by tabs if it has any. */
export async function readSif(source: Source, options: TextOptions, sink: FactSink): Promise<void> {
  const lines = await readLines(source, options);
  const separator = lines.some((line) => line.trim().includes('\t')) ? '\t' : ' ';
  let lone = 0;
  lines.forEach((text, i) => {
    const cells = text
      .split(separator)
      .map((cell) => cell.trim())
      .filter(Boolean);
    if (cells.length === 0 || looksLikeComment(cells)) return;
    const [head, relation, ...tails] = cells.map(nameOfCell);
    if (cells.length === 1) lone++;
    else if (cells.length === 2)
      sink.badLine(badRow(source.file, i + 1, `the tail is missing in ${excerpt(text)}`, 'Complete the row'));
    for (const tail of tails) sink.fact(head, relation, tail, true);
  });
  if (lone > 0) sink.note(`${counted(lone, 'node')} without edges left out`);
}
