// Merges that keep both records, and only say that they are one: as a table of key pairs, or as `owl:sameAs`.
import type { GivenChange } from '../../formats/changes/given-change.js';
import { factFile, writtenFormat } from '../../formats/fact-writer.js';
import type { OutputFile } from '../../formats/output.js';
import { RDF_ENDINGS, rdfOptionsOf } from '../../formats/rdf/rdf-writer.js';
import { tableLines } from '../../formats/tables/table-writer.js';
import type { Dataset } from '../../graph/dataset.js';
import { NAMESPACES } from '../../graph/standard-names.js';
import { TableIndex } from '../../graph/table-schema.js';
import { InputError } from '../../support/errors.js';
import { endingOf } from './outputs.js';

/** Whether a merge's records are rows of two tables. */
export function isAcross({ action, cell, other, head = '', tail = '' }: GivenChange, { content }: Dataset): boolean {
  const index = new TableIndex(content.tables);
  const [first, second] = [cell ?? index.rowOf(head), other ?? index.rowOf(tail)];
  return action === 'merge' && first?.table !== second?.table;
}

export function linkFile(out: string, merges: GivenChange[], dataset: Dataset, intoGraph?: string): OutputFile {
  const index = new TableIndex(dataset.content.tables);
  const pairs = merges.map(
    ({ cell, other, head = `${cell?.table}/${cell?.key}`, tail = `${other?.table}/${other?.key}` }) => ({
      fact: { head, relation: `${NAMESPACES.owl}sameAs`, tail },
      rows: [cell ?? index.rowOf(head), other ?? index.rowOf(tail)].map(
        (row, side) => row ?? { table: '', key: [head, tail][side] },
      ),
    }),
  );
  if (['csv', 'tsv'].includes(endingOf(out))) {
    const rows = pairs.map((own) => own.rows.flatMap(({ table, key }) => [table, key]));
    return { path: out, content: tableLines(out, [['table', 'key', 'other_table', 'other_key'], ...rows]) };
  }
  if (!endingOf(out) || !RDF_ENDINGS.includes(writtenFormat(out)))
    throw new InputError(
      'the records of two sources are paired, and not merged',
      'End --out in .csv for their keys, or in .ttl or .ru for owl:sameAs.',
      { file: out },
    );
  return factFile(
    out,
    pairs.map(({ fact }) => fact),
    { ...rdfOptionsOf(dataset), intoGraph },
  );
}
