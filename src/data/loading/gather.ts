// Opens what DATA stands for: files, folders, archives, workbooks, pipes and endpoints.
import { type Dirent, existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import {
  DATA_PACKAGE,
  fileOf,
  overrideKeys,
  packagedMapping,
  readResources,
  type Resource,
} from '../../formats/database/data-package.js';
import { checkChoice, declaredMapping } from '../../formats/database/declared.js';
import type { TableMapping } from '../../formats/database/mapping.js';
import { formatOfName, openSource, type Statements } from '../../formats/fact-reader.js';
import { LIMITS } from '../../formats/limits.js';
import { COMPRESSED_ENDING } from '../../formats/sources/bytes.js';
import { HeldSource, type Source, sourceOf, statOf } from '../../formats/sources/source.js';
import type { DeclaredDatabase, DeclaredTable } from '../../formats/sql/declared-table.js';
import { idListKind } from '../../formats/tables/id-names.js';
import { heldTable, type Table } from '../../formats/tables/table.js';
import type { Part } from '../../graph/dataset.js';
import { InputError } from '../../support/errors.js';
import type { Progress, Step } from '../../support/progress.js';
import { listed } from '../../support/wording.js';
import { fetchFile, isUrl, requireUrl, withoutCredentials } from '../http.js';
import type { LoadSettings } from '../options.js';
import { addressOf, isServerUrl } from '../servers/address.js';
import { isDoubtful, mayHoldFacts, partsOf } from './folder-parts.js';

/** One table, or one file of statements. */
export interface Input {
  file: string;
  part: Part;
  format: string;
  /** What holds it, unless that is a server. */
  source?: Source;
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
  /** Every table of the databases that were opened, chosen or not. */
  readonly declared: DeclaredTable[] = [];
  /** What data packages say of the tables of databases, until those are opened. */
  private overrides: Resource[] = [];

  constructor(
    private readonly settings: LoadSettings,
    private readonly progress: Progress,
    private readonly step: Step,
  ) {}

  /** A data package comes first, since it may override the keys of a database that is named beside it. */
  async addAll(paths: string[]): Promise<void> {
    const packages = paths.filter((path) => basename(path) === DATA_PACKAGE && !isUrl(path));
    const others = paths.filter((path) => !packages.includes(path));
    for (const path of packages) await this.addPackage(sourceOf(path), others.length === 0);
    for (const path of others) if (!this.paths.some((own) => resolve(own) === resolve(path))) await this.add(path);
    const [idle] = this.overrides;
    if (idle)
      throw new InputError(`there is no table "${idle.table}" in the database`, 'Correct its name.', {
        file: idle.source.file,
      });
    if (this.declared.length > 0) checkChoice(this.declared, this.settings);
  }

  /** With a `part`, all that the path holds belongs to it. */
  async add(path: string, part?: Part): Promise<void> {
    const before = this.inputs.length;
    if (isServerUrl(path)) await this.addServer(path);
    else if (isUrl(path)) await this.addUrl(path);
    else if (path !== '-' && statOf(path).isDirectory()) await this.addFolder(path);
    else {
      this.paths.push(path);
      await this.addSource(sourceOf(path), 'train', false, true);
    }
    if (part) for (const input of this.inputs.slice(before)) input.part = part;
  }

  private async addServer(url: string): Promise<void> {
    const address = addressOf(url);
    address.password ??= this.settings.credentials?.databasePassword;
    const { readServer } = await import('../servers/read-server.js');
    await this.addDatabase(address.shown, await readServer(address, this.settings), {
      format: address.dialect,
      encoding: { name: 'utf-8' },
    });
  }

  private async addDatabase(
    file: string,
    database: DeclaredDatabase,
    common: Pick<Input, 'format' | 'encoding' | 'source'>,
  ): Promise<void> {
    const beside = join(dirname(file), DATA_PACKAGE);
    if (common.source && existsSync(beside) && !this.paths.some((path) => basename(path) === DATA_PACKAGE)) {
      const own = (await readResources(sourceOf(beside))).filter(({ path, table }) => table && path === basename(file));
      this.overrides.push(...own);
      if (own.length > 0) this.paths.push(beside);
    }
    const used = overrideKeys(database, this.overrides);
    this.overrides = this.overrides.filter((own) => !used.includes(own));
    const { mapping, leftOut } = await declaredMapping(file, database, this.settings, this.warn);
    for (const { table } of mapping)
      this.inputs.push({ ...common, part: 'train', isOptional: false, file: table.file, table });
    this.declared.push(...database.tables);
    this.leftOut.push(...leftOut);
    this.mapping = [...(this.mapping ?? []), ...mapping];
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
      const used = await this.addPackage(open(DATA_PACKAGE), true);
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

  /** Returns the names of the files that it lists. It opens the databases among them only if it `isAlone`. */
  private async addPackage(source: Source, isAlone: boolean): Promise<Set<string>> {
    const resources = await readResources(source);
    const inDatabases = resources.filter(({ table }) => table !== undefined);
    this.overrides.push(...inDatabases);
    this.paths.push(source.file);
    for (const resource of isAlone ? new Map(inDatabases.map((own) => [own.path, own])).values() : []) {
      this.paths.push(fileOf(resource).file);
      await this.addSource(fileOf(resource), 'train', false, false);
    }
    const mapping = await packagedMapping(
      resources.filter(({ table }) => table === undefined),
      async (file) => {
        this.paths.push(file.file);
        const encoding = { name: 'utf-8' };
        const opened = await this.open(file, encoding);
        if (!('tables' in opened)) return [];
        for (const table of opened.tables)
          this.inputs.push({
            file: table.file,
            part: 'train',
            format: opened.format,
            source: file,
            table,
            isOptional: true,
            encoding,
          });
        return opened.tables;
      },
    );
    this.mapping = [...(this.mapping ?? []), ...mapping];
    return new Set(resources.map(({ path = '' }) => basename(path)));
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
    const common = { format: opened.format, source, encoding, part, isOptional };
    if ('statements' in opened) return void this.inputs.push({ ...common, file, statements: opened.statements });
    if ('declared' in opened) return this.addDatabase(file, opened.declared, common);
    this.leftOut.push(...(opened.leftOut ?? []));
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
      baseIri: this.settings.baseIri ?? (isUrl(source.file) ? source.file : undefined),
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
  const stats = isUrl(path) || isServerUrl(path) || path === '-' ? undefined : statOf(path);
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return readdirSync(path)
    .filter(mayHoldFacts)
    .reduce((sum, name) => sum + (statSync(join(path, name), { throwIfNoEntry: false })?.size ?? 0), 0);
}
