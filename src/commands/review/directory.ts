// The records of the data under review: what to call each, how to find one, and what it holds.
import type { Attributes } from '../../graph/attributes.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { forward } from '../../graph/direction.js';
import { isOwnName, isSchemaStatement, standardName } from '../../graph/standard-names.js';
import { TableIndex } from '../../graph/table-schema.js';
import { rowsByKey } from '../../cells/keys.js';
import { folded } from '../../records/words.js';
import { Display } from '../../rules/display.js';
import { PlainWords } from '../../rules/plain-words.js';
import { countBy, groupBy } from '../../support/lists.js';
import type { Page, RecordCard, ShownCell, ShownEntity, ShownRelation } from '../../web/review-api.js';

/** Characters of a value that stands in for a label or tells two namesakes apart, and links of one relation on a card. */
const SHOWN = { hint: 40, links: 5 };

/** Different values, from which one column tells its rows apart as well as another. */
const VARIED = 20;

export function hasWords(text: string, query: string): boolean {
  const plain = folded(text);
  return folded(query)
    .split(/\s+/)
    .every((word) => plain.includes(word));
}

export class Directory {
  readonly words: PlainWords;
  readonly tables: TableIndex;
  private readonly display: Display;
  /** The positions of each subject's values. */
  private readonly values: { starts: Int32Array; rows: Int32Array };
  /** By subject, the values that are too long or not of their type. */
  private readonly aside: Map<string, Attributes['aside']>;
  private readonly namesakes = new Map<string, number>();
  /** By property, its first few different values. */
  private readonly varieties = new Map<string, Set<string>>();
  /** Every record, with all that it can be found by. */
  private readonly entries: { name: string; text: string; length: number }[];

  constructor(private readonly dataset: Dataset) {
    const { names, attributes, tables, labels } = dataset.content;
    [this.words, this.tables, this.display] = [new PlainWords(dataset), new TableIndex(tables), new Display(dataset)];
    this.aside = groupBy(attributes.aside, ({ subject }) => subject);
    const subjects = new Int32Array(attributes.texts.length).map((_, i) => attributes.rows.head(i));
    this.values = rowsByKey({ items: subjects, count: attributes.subjects.size });
    attributes.texts.forEach((text, i) => {
      const property = attributes.properties.name(attributes.rows.relation(i));
      const own = this.varieties.get(property) ?? new Set<string>();
      if (own.size < VARIED) this.varieties.set(property, own.add(text));
    });
    const all = [...names.entities, ...[...attributes.subjects].filter((name) => names.entities.find(name) < 0)].filter(
      isOwnName,
    );
    this.entries = all.map((name) => {
      const label = labels.get(name);
      if (label !== undefined) countBy(this.namesakes, label);
      const own = folded(
        `${label ?? ''} ${this.tables.rowOf(name) ? name.replace('/', ' ') : name.replace(/^\w+:\/\/\S*[/#]/, '')}`,
      );
      return {
        name,
        text: `${own} ${folded(
          this.valuesOf(name)
            .map(([, text]) => text)
            .join(' '),
        )}`,
        length: own.length,
      };
    });
    dataset.graph(names, ...PARTS);
  }

  has(name: string): boolean {
    const { names, attributes } = this.dataset.content;
    return names.entities.find(name) >= 0 || attributes.subjects.find(name) >= 0;
  }

  /** A row without a label goes by its key and the text of its most varied column, and namesakes by what else they have. */
  labelOf(name: string): string {
    const [label, row] = [this.dataset.content.labels.get(name), this.tables.rowOf(name)];
    const clipped = (text: string): string => (text.length > SHOWN.hint ? `${text.slice(0, SHOWN.hint - 1)}…` : text);
    const values = (): string[] =>
      this.valuesOf(name)
        .sort(([a], [b]) => (this.varieties.get(b)?.size ?? 0) - (this.varieties.get(a)?.size ?? 0))
        .map(([, text]) => text)
        .filter((text) => !label?.includes(text));
    if (label === undefined) {
      if (!row) return this.display.entity(name).replace(/^[\w-]*:(?=[^\s/])/, '');
      const text = values().find((own) => /\p{L}{3}/u.test(own));
      return `${row.table} ${row.key}${text ? ` (${clipped(text)})` : ''}`;
    }
    if ((this.namesakes.get(label) ?? 0) < 2) return this.display.label(name);
    const hint = values().find((own) => /\d/.test(own));
    const id = row ? `${row.table} ${row.key}` : /[^/#:]*$/.exec(name)?.[0];
    return `${this.display.label(name)} (${hint ? `${clipped(hint)}, ` : ''}${id})`;
  }

  shown(name: string): ShownEntity {
    return { name, label: this.labelOf(name) };
  }

  /** Those whose own name has the words come first, and of those the shortest. With `table`, only its rows. */
  find(query: string, { offset, limit }: { offset: number; limit: number }, table?: string): Page<ShownEntity> {
    const words = folded(query).split(/\s+/).filter(Boolean);
    const found = this.entries.filter(
      ({ name, text }) => words.every((word) => text.includes(word)) && (!table || name.startsWith(`${table}/`)),
    );
    const rankOf = ({ text, length }: (typeof found)[0]): number =>
      words.every((word) => text.indexOf(word) < length) ? Math.min(255, length) : 256;
    const order = rowsByKey({
      items: Int32Array.from(found, (own) => (words.length > 0 ? rankOf(own) : 0)),
      count: 257,
    }).rows;
    return {
      total: found.length,
      items: Array.from(order.subarray(offset, offset + limit), (i) => this.shown(found[i].name)),
    };
  }

  valuesOf(name: string): [property: string, text: string][] {
    const { subjects, properties, rows, texts } = this.dataset.content.attributes;
    const subject = subjects.find(name);
    const own =
      subject < 0 ? [] : this.values.rows.subarray(this.values.starts[subject], this.values.starts[subject + 1]);
    const aside = (this.aside.get(name) ?? []).map(({ property, text }): [string, string] => [property, text]);
    return [...Array.from(own, (i): [string, string] => [properties.name(rows.relation(i)), texts[i]]), ...aside];
  }

  /** What is recorded of a record under one relation or property. */
  answersOf(name: string, relation: string): string[] {
    const { names } = this.dataset.content;
    const [id, own] = [names.entities.find(name), names.relations.find(relation)];
    const links = id < 0 || own < 0 ? [] : this.dataset.graph(names, ...PARTS).neighbours(id, forward(own));
    return [
      ...Array.from(links, (tail) => names.entities.name(tail)),
      ...this.valuesOf(name).flatMap(([property, text]) => (property === relation ? [text] : [])),
    ];
  }

  relation(name: string): ShownRelation {
    const column = this.tables.columnOf(name);
    const isLink = column ? column.to !== undefined : this.dataset.content.names.relations.find(name) >= 0;
    return { name, label: this.words.relation(name), isLink, table: column?.to };
  }

  /** Those that a record could have: its table's columns, or else all. */
  relationsFor(name: string): ShownRelation[] {
    const { names, attributes, tables } = this.dataset.content;
    const table = this.tables.rowOf(name)?.table;
    const own = tables.flatMap((one) =>
      one.name === table
        ? one.columns.map(({ relation }) => relation)
        : one.isJoin && one.columns[0].to === table
          ? [one.name]
          : [],
    );
    return [...new Set(table ? own : [...attributes.properties, ...names.relations])]
      .filter((relation) => !isSchemaStatement(relation))
      .map((relation) => this.relation(relation));
  }

  /** A table's row has all its columns, even the empty ones. */
  cardOf(name: string): RecordCard {
    const isRow = !!this.tables.rowOf(name);
    const cells = this.relationsFor(name).flatMap((relation): ShownCell[] => {
      const answers = this.answersOf(name, relation.name);
      const text = answers
        .slice(0, SHOWN.links)
        .map((own) => (relation.isLink ? this.labelOf(own) : own))
        .join(', ');
      const more = answers.length > SHOWN.links ? ` and ${answers.length - SHOWN.links} more` : '';
      return answers.length > 0 || (isRow && standardName(relation.name) === undefined)
        ? [{ relation, text: text + more, value: answers.length === 1 ? answers[0] : undefined }]
        : [];
    });
    return { ...this.shown(name), cells };
  }
}
