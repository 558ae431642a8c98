// Opens what DATA stands for: files, folders, archives, workbooks, pipes and endpoints.
import { type Dirent, readdirSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { DATA_PACKAGE, readDataPackage } from '../../formats/database/data-package.js';
import { declaredMapping } from '../../formats/database/declared.js';
import type { TableMapping } from '../../formats/database/mapping.js';
import { formatOfName, openSource, type Statements } from '../../formats/fact-reader.js';
import { LIMITS } from '../../formats/limits.js';
import { COMPRESSED_ENDING } from '../../formats/sources/bytes.js';
import { HeldSource, type Source, sourceOf, statOf } from '../../formats/sources/source.js';
import { idListKind } from '../../formats/tables/id-names.js';
import { heldTable, type Table } from '../../formats/tables/table.js';
import type { Part } from '../../graph/dataset.js';
import { InputError } from '../../support/errors.js';
import type { Progress, Step } from '../../support/progress.js';
import { listed } from '../../support/wording.js';
import { fetchFile, isUrl, requireUrl, withoutCredentials } from '../http.js';
import type { LoadSettings } from '../options.js';
import { isDoubtful, mayHoldFacts, partsOf } from './folder-parts.js';

/** One table, or one file of statements. */
export interface Input {
  file: string;
  part: Part;
  format: string;
  table?: Table;
  statements?: Statements;
  /** It was only found in a folder or a workbook, and is left out if it holds no facts. */
  isOptional: boolean;
  /** Known once it has been read. */
  encoding: { name: string };
}

const ARCHIVE = /\.(zip|tar|tgz|tbz2?)$/i;

export class Gatherer {
  readonly inputs: Input[] = [];
  readonly idLists: Partial<Record<'entity' | 'relation', Source>> = {};
  readonly paths: string[] = [];
  readonly leftOut: string[] = [];
  /** From a `datapackage.json`, or as a database declares it. */
  mapping: TableMapping[] | undefined;

  constructor(
    private readonly settings: LoadSettings,
    private readonly progress: Progress,
    private readonly step: Step,
  ) {}

  /** With a `part`, all that the path holds belongs to it. */
  async add(path: string, part?: Part): Promise<void> {
    const before = this.inputs.length;
    if (isUrl(path)) await this.addUrl(path);
    else if (path !== '-' && statOf(path).isDirectory()) await this.addFolder(path);
    else {
      this.paths.push(path);
      await (basename(path) === DATA_PACKAGE
        ? this.addPackage(sourceOf(path))
        : this.addSource(sourceOf(path), 'train', false, true));
    }
    if (part) for (const input of this.inputs.slice(before)) input.part = part;
  }

  private async addUrl(url: string): Promise<void> {
    const { pathname } = requireUrl(url);
    const file = withoutCredentials(url);
    if (formatOfName(pathname) || ARCHIVE.test(pathname.replace(COMPRESSED_ENDING, '')))
      return this.addSource(
        new HeldSource(file.replace(/[?#].*/, ''), [await fetchFile(url, this.progress, LIMITS.heldBytes)]),
        'train',
        false,
        true,
      );
    const { endpointStatements } = await import('../sparql/endpoint.js');
    const statements = await endpointStatements(url, this.settings, this.progress);
    this.inputs.push({
      file,
      part: 'train',
      format: 'SPARQL',
      statements,
      isOptional: false,
      encoding: { name: 'utf-8' },
    });
  }

  private async addFolder(folder: string): Promise<void> {
    const isFolder = (entry: Dirent): boolean =>
      entry.isDirectory() ||
      (entry.isSymbolicLink() && statSync(join(folder, entry.name), { throwIfNoEntry: false })?.isDirectory() === true);
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
    const [folders, files] = [true, false].map((wanted) =>
      entries
        .filter((entry) => isFolder(entry) === wanted)
        .map(({ name }) => name)
        .sort(),
    );
    const archives = files.filter((name) => ARCHIVE.test(name.replace(COMPRESSED_ENDING, '')));
    if (!files.some(mayHoldFacts) && archives.length + folders.length === 1)
      return this.add(join(folder, archives[0] ?? folders[0]));
    this.leftOut.push(...folders.map((name) => join(folder, name, '/')));
    await this.addFiles(folder, files, (name) => {
      this.paths.push(join(folder, name));
      return sourceOf(join(folder, name));
    });
  }

  /** An archive is read as the folder in it: the highest one that has fact files. */
  private async addMembers(archive: string, members: Map<string, Source>): Promise<void> {
    const paths = [...members.keys()].sort();
    const folders = [
      ...new Set(paths.filter((path) => mayHoldFacts(posix.basename(path))).map((path) => posix.dirname(path))),
    ];
    const depth = (folder: string): number => (folder === '.' ? 0 : folder.split('/').length);
    const highest = folders.filter((folder) => folders.every((other) => depth(other) >= depth(folder)));
    if (highest.length > 1)
      throw new InputError(`it holds the folders ${listed(highest)}`, 'Unpack it, and name those to read.', {
        file: archive,
      });
    const [folder = '.'] = highest;
    this.leftOut.push(
      ...paths.filter((path) => posix.dirname(path) !== folder).map((path) => posix.join(archive, path)),
    );
    const names = paths.filter((path) => posix.dirname(path) === folder).map((path) => posix.basename(path));
    await this.addFiles(posix.join(archive, folder), names, (name) => members.get(posix.join(folder, name)) as Source);
  }

  private async addFiles(folder: string, names: string[], open: (name: string) => Source): Promise<void> {
    if (names.includes(DATA_PACKAGE)) {
      const used = await this.addPackage(open(DATA_PACKAGE));
      return void this.leftOut.push(
        ...names.filter((name) => name !== DATA_PACKAGE && !used.has(name)).map((name) => join(folder, name)),
      );
    }
    const lists = names.filter((name) => idListKind(name));
    const hasRules = names.some((name) => /^(rules|info)\b|^genders\.tsv$/i.test(name));
    const parts = partsOf(
      folder,
      names.filter((name) => mayHoldFacts(name) && !lists.includes(name)),
      hasRules,
      this.warn,
    );
    if (parts.size === 0)
      throw new InputError(
        'this folder has no fact files',
        'Their names end in .tsv, .csv, .txt, .ttl, .nt or the like.',
        { file: folder },
      );
    for (const name of lists) this.idLists[idListKind(name) ?? 'entity'] ??= open(name);
    this.leftOut.push(
      ...names.filter((name) => !parts.has(name) && !lists.includes(name)).map((name) => join(folder, name)),
    );
    const isSplit = [...parts.values()].some((part) => part !== 'train');
    for (const [name, part] of parts) {
      const isOptional = parts.size > 1 && (isSplit ? /^(nodes|vertices)\./i.test(name) : isDoubtful(name));
      await this.addSource(open(name), part, isOptional, false);
    }
  }

  /** Returns the names of the files that it lists. */
  private async addPackage(source: Source): Promise<Set<string>> {
    const used = new Set<string>();
    const mapping = await readDataPackage(source, async (file) => {
      used.add(basename(file.file));
      this.paths.push(file.file);
      const encoding = { name: 'utf-8' };
      const opened = await this.open(file, encoding);
      if (!('tables' in opened)) return [];
      for (const table of opened.tables)
        this.inputs.push({ file: table.file, part: 'train', format: opened.format, table, isOptional: true, encoding });
      return opened.tables;
    });
    this.mapping = [...(this.mapping ?? []), ...mapping];
    return used;
  }

  private async addSource(source: Source, part: Part, isOptional: boolean, mayBeArchive: boolean): Promise<void> {
    const { file } = source;
    const encoding = { name: 'utf-8' };
    const opened = await this.open(source, encoding);
    if ('members' in opened) {
      if (!mayBeArchive)
        throw new InputError('this is an archive inside a folder or another archive', 'Name it by itself.', { file });
      return this.addMembers(file, opened.members);
    }
    const common = { format: opened.format, encoding, part, isOptional };
    if ('statements' in opened) return void this.inputs.push({ ...common, file, statements: opened.statements });
    if ('declared' in opened) {
      const { mapping, leftOut } = await declaredMapping(file, opened.declared, this.settings, this.warn);
      for (const { table } of mapping) this.inputs.push({ ...common, file: table.file, table });
      this.leftOut.push(...leftOut);
      this.mapping = [...(this.mapping ?? []), ...mapping];
      return;
    }
    if (opened.tables.length <= 1)
      return void this.inputs.push({ ...common, file, table: opened.tables[0] ?? heldTable(file, '', [], false) });
    // The ending keeps a dot in a sheet's name from being taken for one.
    const parts = partsOf(
      file,
      opened.tables.map(({ name }) => `${name}.sheet`),
      false,
      () => {},
    );
    for (const table of opened.tables) {
      const own = parts.get(`${table.name}.sheet`);
      if (own)
        this.inputs.push({ ...common, file: table.file, table, part: own === 'train' ? part : own, isOptional: true });
      else this.leftOut.push(table.file);
    }
  }

  private open(source: Source, encoding: Input['encoding']): ReturnType<typeof openSource> {
    const options = {
      ...this.settings,
      progress: this.step,
      warn: this.warn,
      onEncoding: (name: string) => void (encoding.name = name),
    };
    return openSource(source, options, (path) => formatOfName(path) !== undefined || idListKind(path) !== undefined);
  }

  private readonly warn = (message: string): void => this.progress.warn(message);
}

/** The bytes on disk that a path stands for, roughly, for a progress bar. */
export function sizeOf(path: string): number {
  const stats = isUrl(path) || path === '-' ? undefined : statOf(path);
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return readdirSync(path)
    .filter(mayHoldFacts)
    .reduce((sum, name) => sum + (statSync(join(path, name), { throwIfNoEntry: false })?.size ?? 0), 0);
}
