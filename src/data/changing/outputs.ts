// The forms in which changes leave: a script, a copy of the input, or the whole graph in another format.
import { statSync } from 'node:fs';
import { extname } from 'node:path';
import { keyOfFact } from '../../completion/review/decisions.js';
import { changeFile } from '../../formats/changes/change-file.js';
import { reversed } from '../../formats/changes/row-edit.js';
import { formatOfName } from '../../formats/fact-reader.js';
import { type LiteralStatement, parseLiteral, termOf } from '../../formats/fact-sink.js';
import { factFile, writtenFormat } from '../../formats/fact-writer.js';
import type { OutputFile } from '../../formats/output.js';
import { RDF_ENDINGS, rdfOptionsOf, updateOf } from '../../formats/rdf/rdf-writer.js';
import { COMPRESSED_ENDING } from '../../formats/sources/bytes.js';
import type { Dialect } from '../../formats/sql/declared-table.js';
import { scriptLines } from '../../formats/sql/script-writer.js';
import { PARTS } from '../../graph/dataset.js';
import { InputError } from '../../support/errors.js';
import { counted } from '../../support/wording.js';
import type { ReadData } from '../load.js';
import { falseRows } from '../saved-files.js';
import { editedFiles, fileCopy, folderCopy } from './copies.js';
import type { EditPlan } from './edit-plan.js';
import type { GraphSettings } from './graph-copies.js';

export type OutputKind = 'sql' | 'ru' | 'file' | 'folder' | 'graph';

export interface OutputSettings extends GraphSettings {
  out: string;
  undo?: string;
  dialect?: string;
  force: boolean;
}

export function endingOf(path: string): string {
  return extname(path.replace(COMPRESSED_ENDING, '')).slice(1).toLowerCase();
}

export function kindOfOutput(out: string, operands: string[], { planned }: ReadData): OutputKind {
  const ending = endingOf(out);
  if (ending === 'sql' || ending === 'ru') return ending;
  const sources = [...new Set(planned.map(({ input }) => input.source))];
  const { format, file } = planned[0].input;
  const isOne =
    sources.length === 1 && operands.length === 1 && statSync(operands[0], { throwIfNoEntry: false })?.isFile();
  const isSameKind =
    ending === endingOf(sources[0]?.file ?? '') ||
    formatOfName(out) === format ||
    (format === 'SQLite' && /^(sqlite3?|db)$/.test(ending));
  const isFolder = /[\\/]$/.test(out) || statSync(out, { throwIfNoEntry: false })?.isDirectory();
  if (isOne && !isFolder && (isSameKind || out.startsWith('/dev/'))) return 'file';
  if (format === 'SQL' || sources.includes(undefined)) {
    if (formatOfName(out) === undefined || planned.some(({ view }) => view))
      throw new InputError(
        'a dump or a server is not copied, and is never written to',
        'End --out in .sql, and run that script.',
        { file },
      );
  }
  return isFolder || formatOfName(out) === undefined ? 'folder' : 'graph';
}

function dialectOf({ planned }: ReadData, given?: string): Dialect | undefined {
  const [home] = planned.flatMap(({ input }) => (input.table?.home?.kind === 'database' ? [input.table.home] : []));
  return (
    (['PostgreSQL', 'MySQL', 'SQLite'] as const).find((own) => own.toLowerCase() === given) ?? home?.database.dialect
  );
}

export async function outputsOf(
  kind: OutputKind,
  operands: string[],
  data: ReadData & { literals: LiteralStatement[] },
  plan: EditPlan,
  settings: OutputSettings,
  warn: (message: string) => void,
): Promise<OutputFile[]> {
  const { out, undo, intoGraph, force } = settings;
  const { dataset, planned } = data;
  const [dialect, rdf] = [dialectOf(data, settings.dialect), { ...rdfOptionsOf(dataset), intoGraph }];
  if ([out, undo ?? ''].some((path) => endingOf(path) === 'sql') && plan.facts.length > 0)
    throw new InputError(
      'SQL can change only tables, and DATA is a graph',
      'End the name in .ru, or as the name of the input ends.',
    );
  const made = async (): Promise<OutputFile[]> => {
    if (kind === 'sql') return [{ path: out, content: scriptLines(plan.rows, dialect) }];
    if (kind === 'ru') return [{ path: out, content: updateOf(plan.facts, rdf) }];
    if (kind === 'graph') return [wholeGraph(data, plan, settings, warn)];
    const edited = await editedFiles(data, plan, settings, warn);
    return kind === 'file'
      ? [await fileCopy(planned[0].input, edited, out)]
      : folderCopy(operands, dataset.content.paths, edited, out, force);
  };
  const files = await made();
  if (undo === undefined) return files;
  if (endingOf(undo) === 'sql')
    return [...files, { path: undo, content: scriptLines(plan.rows.map(reversed).reverse(), dialect) }];
  if (endingOf(undo) !== 'ru') return [...files, changeFile(undo, plan.outcome.undo)];
  if (plan.rows.length > 0) throw new InputError('SPARQL cannot undo changes to tables', 'End --undo in .csv or .sql.');
  return [
    ...files,
    {
      path: undo,
      content: updateOf(
        plan.facts.map(({ gone, added }) => ({ gone: added, added: gone })),
        rdf,
      ),
    },
  ];
}

function wholeGraph(
  { dataset, literals }: ReadData & { literals: LiteralStatement[] },
  { facts }: EditPlan,
  { out, intoGraph }: OutputSettings,
  warn: (message: string) => void,
): OutputFile {
  const gone = new Set(facts.flatMap((edit) => (edit.gone ? [keyOfFact(edit.gone)] : [])));
  const added = facts.flatMap((edit) => edit.added ?? []);
  const isRdf = RDF_ENDINGS.includes(writtenFormat(out));
  const values = [
    ...literals.filter(([head, relation, literal]) => !gone.has(keyOfFact({ head, relation, tail: termOf(literal) }))),
    ...added.flatMap(({ head, relation, tail, isLiteral }): LiteralStatement[] => {
      const literal = isLiteral && parseLiteral(tail);
      return literal ? [[head, relation, literal]] : [];
    }),
  ];
  warn(
    `${out} is not of the input's format, so it holds the graph as "lacuna convert" writes it${!isRdf && values.length > 0 ? `, without ${counted(values.length, 'literal value')}` : ''}.`,
  );
  const kept = PARTS.flatMap((part) => [...dataset.facts(part)]).filter((fact) => !gone.has(keyOfFact(fact)));
  const all = [...kept, ...added.filter(({ isLiteral }) => !isLiteral), ...(isRdf ? [] : falseRows(dataset))];
  return factFile(out, all, { table: 'facts', ...rdfOptionsOf(dataset), values, intoGraph });
}
