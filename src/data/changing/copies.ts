// The input's files with the edits made. All that no edit touches keeps its bytes.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import type { RowEdit } from '../../formats/changes/row-edit.js';
import { editedText } from '../../formats/editors/splices.js';
import { editedTable } from '../../formats/editors/text-table.js';
import type { OutputFile } from '../../formats/output.js';
import { COMPRESSED_ENDING, wholeBytes } from '../../formats/sources/bytes.js';
import { FileSource, type Source } from '../../formats/sources/source.js';
import { RowStatements } from '../../formats/sql/script-writer.js';
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import type { ReadData } from '../load.js';
import type { Input } from '../loading/gather.js';
import type { EditPlan } from './edit-plan.js';
import { editedGraphs, type GraphSettings } from './graph-copies.js';

/** The content of each file that changes, unpacked, by its whole path. */
export async function editedFiles(
  data: ReadData,
  plan: EditPlan,
  settings: GraphSettings,
  warn: (message: string) => void,
): Promise<Map<string, Uint8Array>> {
  const inputs = data.planned.map(({ input }) => input);
  const edited = await editedGraphs(data, plan.facts, settings);
  const inputOf = ({ table }: RowEdit): Input => inputs.find((own) => own.table === table) as Input;
  for (const edits of groupBy(plan.rows, (edit) => inputOf(edit).source).values()) {
    const input = inputOf(edits[0]);
    edited.set(resolve(fileOf(input).file), await editedRows(input, edits, warn));
  }
  return edited;
}

export function fileOf({ source, file }: Input): Source {
  if (source instanceof FileSource) return source;
  throw new InputError(
    'only a file on disk can be copied with changes',
    'Unpack or download it first, or end --out in .sql or .ru.',
    { file },
  );
}

async function editedRows(input: Input, edits: RowEdit[], warn: (message: string) => void): Promise<Uint8Array> {
  const [source, { table }] = [fileOf(input), edits[0]];
  const { home } = table;
  if (home?.kind === 'text')
    return editedText(source, input.encoding.name, (text, lineEnd) =>
      editedTable(text, lineEnd, table, home.dialect, edits),
    );
  if (home?.kind === 'sheet')
    return (await import('../../formats/editors/workbook-sheets.js')).editedWorkbook(source, edits, warn);
  if (input.format !== 'SQLite')
    throw new InputError(
      `this ${input.format} cannot be changed in place`,
      'End --out in .sql or .ru for the changes alone, or in .tsv or .ttl for the whole graph.',
      { file: source.file },
    );
  const { changedSqlite } = await import('../../formats/sql/sqlite-file.js');
  return changedSqlite(
    source,
    edits.map((edit) => new RowStatements(edit, 'SQLite').change),
  );
}

/** A copy of one file, which is compressed as the name of the copy says. */
export async function fileCopy(input: Input, edited: Map<string, Uint8Array>, out: string): Promise<OutputFile> {
  const source = fileOf(input);
  const unchanged = (): Promise<Uint8Array> =>
    input.format === 'SQLite' ? sqliteCopy(source) : wholeBytes(source, {});
  return { path: out, content: edited.get(resolve(source.file)) ?? (await unchanged()) };
}

/** Its write-ahead log is part of it. */
async function sqliteCopy(source: Source): Promise<Uint8Array> {
  return (await import('../../formats/sql/sqlite-file.js')).changedSqlite(source, []);
}

/** A copy of folders and files in one folder. A file that is there already and would be lost is replaced only by `force`. */
export function folderCopy(
  operands: string[],
  read: string[],
  edited: Map<string, Uint8Array>,
  out: string,
  force: boolean,
): OutputFile[] {
  const isFolder = (path: string): boolean => statSync(path).isDirectory();
  const inside = operands.find((path) => isFolder(path) && !relative(path, out).startsWith('..'));
  if (inside !== undefined)
    throw new InputError('the copy would lie in the folder that is copied', 'Write to a folder outside it.', {
      file: out,
    });
  const filesIn = (folder: string): string[] =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter(
      (name) => !/(^|[\\/])\./.test(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isFile(),
    );
  const names = new Map(read.map((path) => [resolve(path), basename(path)]));
  for (const folder of operands.filter(isFolder))
    for (const name of filesIn(folder)) names.set(resolve(folder, name), name);
  const isLog = (path: string): boolean => /-(wal|shm)$/.test(path) && edited.has(path.slice(0, -4));
  const files = [...names]
    .filter(([path]) => !isLog(path))
    .map(([path, name]): OutputFile => {
      const content = edited.get(path);
      // Of the compressions only gzip is written.
      return content
        ? { path: join(out, /\.gz$/i.test(name) ? name : name.replace(COMPRESSED_ENDING, '')), content }
        : { path: join(out, name), content: readFileSync(path), isPacked: true };
    });
  const [twins] = [...groupBy(files, ({ path }) => path).values()].filter(({ length }) => length > 1);
  if (twins)
    throw new InputError('two of the inputs would be copied to this name', 'Put them in one folder first.', {
      file: twins[0].path,
    });
  const lost = force
    ? undefined
    : files.find(({ path, content }) => existsSync(path) && !readFileSync(path).equals(content as Uint8Array));
  if (lost)
    throw new InputError('this file would be replaced', 'Write to a new folder, or pass --force.', { file: lost.path });
  return files;
}
