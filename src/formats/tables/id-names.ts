// What the ids in a table of facts stand for.
import { basename } from 'node:path';
import { detached, Dictionary, NameMap } from '../../graph/dictionary.js';
import { COMPRESSED_ENDING } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import { readLines, type TextOptions } from '../sources/text.js';
import { typeOf } from './edge-rows.js';
import { bare, singular } from './headings.js';
import { nameOfCell } from './table-cells.js';
import type { EdgeLayout } from './table-layout.js';
import type { Naming, Table } from './table.js';

/** Such as OpenKE's `entity2id.txt`, LibKGE's `entity_ids.del` and `entities.dict`. */
export function idListKind(file: string): 'entity' | 'relation' | undefined {
  const name = basename(file).replace(COMPRESSED_ENDING, '').toLowerCase();
  const [, kind] =
    /^(?:id2|id_to_)?(ent|rel)(?:ity|ities|ations?)?(?:(?:2|_to_|[_-])(?:ids?|idx|index)\.\w+|\.dict|(?<=^id.*)\.\w+)$/.exec(
      name,
    ) ?? [];
  return kind === undefined ? undefined : kind === 'ent' ? 'entity' : 'relation';
}

/** Names by id. Nothing if the file is no such list, or if it gives two ids one name. */
export async function readIdList(source: Source, options: TextOptions): Promise<NameMap<string> | undefined> {
  const lines = (await readLines(source, options)).map((line) => line.trim()).filter(Boolean);
  const isNumber = (text: string): boolean => /^\d+$/.test(text);
  const pairsOf = (pattern: RegExp): (RegExpExecArray | null)[] =>
    lines.map((line) => pattern.exec(line)).filter((pair, i) => i > 0 || (pair && !isNumber(lines[0])));
  const orders = [pairsOf(/^(?<id>\d+)[\t ,]\s*(?<name>.+)$/), pairsOf(/^(?<name>.*\S)[\t ,]\s*(?<id>\d+)$/)];
  if (/(2|to_)(id|index)/i.test(basename(source.file))) orders.reverse();
  const pairs = orders.find((own) => own.length > 0 && !own.includes(null))?.map((pair) => pair?.groups ?? {});
  if (!pairs) return undefined;
  const [names, seen] = [new NameMap<string>(), new Dictionary()];
  for (const { id, name } of pairs) {
    names.set(id, nameOfCell(name));
    seen.intern(name);
  }
  return seen.size === pairs.length ? names : undefined;
}

/** A list is used for the tables whose cells are its ids. Those that hold the names already need none. */
export function namingByLists(
  tables: [Table, EdgeLayout][],
  lists: Partial<Record<'entity' | 'relation', NameMap<string>>>,
): (Naming & { tables: Table[] }) | undefined {
  const kinds = [[lists.entity, 0, 2] as const, [lists.relation, 1] as const];
  const shareOfIds = (some: typeof tables, [list, ...roles]: (typeof kinds)[number]): number => {
    const ids = some.flatMap(([{ sample }, { columns, skipThrough }]) =>
      sample
        .filter(({ line, cells }) => line > skipThrough && cells.length >= 3)
        .flatMap(({ cells }) => roles.map((role) => cells[columns[role]] ?? '')),
    );
    return ids.filter((id) => list?.get(id) !== undefined).length / ids.length;
  };
  const numbered = tables.filter((own) => kinds.some((kind) => shareOfIds([own], kind) > 0.5));
  const [entities, relations] = kinds.map((kind) => (shareOfIds(numbered, kind) > 0.9 ? kind[0] : undefined));
  if (!entities && !relations) return undefined;
  return {
    tables: numbered.map(([table]) => table),
    entity: (id) => (entities ? entities.get(id) : id),
    relation: (id) => (relations ? relations.get(id) : id),
  };
}

/**
 * Where one id comes with two types, every id is unique only within its type, and becomes `type/id`. But a name or an IRI
 * with two types is more likely one thing in two roles.
 */
export async function namingByTypes(
  tables: [Table, EdgeLayout][],
  warn: (message: string) => void,
): Promise<Naming | undefined> {
  const types = new NameMap<string>();
  const spellings = new Map<string, string>();
  let [isShared, hasWarned] = [false, false];
  for (const [table, { spaces, columns, skipThrough, header }] of tables) {
    if (!spaces?.some(Boolean)) continue;
    await table.read((cells, line, isComment) => {
      if (line <= skipThrough || isComment || cells[columns[0]] === header?.[columns[0]]) return;
      spaces.forEach((space, side) => {
        const [id, type] = [cells[columns[2 * side]], typeOf(space, cells)];
        if (!id || !type) return;
        const own = spellings.get(type.toLowerCase()) ?? detached(type);
        const earlier = types.get(id) ?? own;
        spellings.set(type.toLowerCase(), own);
        types.set(id, earlier);
        if (earlier === own || isShared) return;
        isShared = (space && 'name' in space) || /^[^:]*\d[^:]*$/.test(id);
        if (isShared || hasWarned) return;
        hasWarned = true;
        warn(
          `${table.file}, line ${line}: "${id}" has the types ${earlier} and ${own}, and is taken as one entity. If it is two, give them different names.`,
        );
      });
    }, true);
  }
  if (!isShared) return undefined;
  const spelled = (type: string): string =>
    spellings.get(type.toLowerCase()) ??
    [...spellings].find(([own]) => singular(bare(own)) === singular(bare(type)))?.[1] ??
    type;
  return { entity: (id, type) => (type ? `${spelled(type)}/${id}` : id), relation: (id) => id };
}
