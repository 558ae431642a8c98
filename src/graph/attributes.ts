import { groupBy, IntList } from '../support/lists.js';
import { detached, Dictionary } from './dictionary.js';
import { FactList } from './fact-list.js';
import { standardName } from './standard-names.js';

/** The literal values of the training files, as they were read. Their subjects need not be in any fact. */
export class Attributes {
  readonly subjects = new Dictionary();
  readonly properties = new Dictionary();
  readonly texts: string[] = [];
  /** For each value: its subject, its property, and its `ValueKind`. */
  readonly rows = new FactList();
  /** For each value, its language as `@en` or else its datatype, as an id of `tagNames`. */
  readonly tags = new IntList();
  readonly tagNames = new Dictionary();
  /** Values that were left out: too long to be a name or a code, or not of their declared type. */
  readonly skipped = { long: 0, malformed: 0 };
  /** Those values, of which a long one has only its start. Their cells are not empty. */
  readonly aside: { subject: string; property: string; text: string }[] = [];
  /** For each property: what its last value's tag came to, and its first different texts, which later values share. */
  private readonly columns = new Map<
    string,
    { id?: number; tag: string; tagId: number; kind: ValueKind; texts: Map<string, string>; room: number }
  >();
  private last: { subject?: string; id: number } = { id: -1 };

  /** A copy without some values. */
  without(isLeftOut: (subject: string, property: string, text: string) => boolean): Attributes {
    const kept = new Attributes();
    Object.assign(kept.skipped, this.skipped);
    for (const own of this.aside) if (!isLeftOut(own.subject, own.property, own.text)) kept.aside.push(own);
    this.rows.forEach((id, property, kind, i) => {
      const subject = this.subjects.name(id);
      if (isLeftOut(subject, this.properties.name(property), this.texts[i])) return;
      kept.rows.add(kept.subjects.intern(subject), kept.properties.intern(this.properties.name(property)), kind);
      kept.texts.push(this.texts[i]);
      kept.tags.push(kept.tagNames.intern(this.tagNames.name(this.tags.items[i])));
    });
    return kept;
  }

  /** `tag` is a datatype's IRI, a language as `@en`, or empty. */
  add(subject: string, property: string, text: string, tag: string): void {
    let column = this.columns.get(property);
    if (column?.tag !== tag) {
      column = {
        tag,
        kind: kindOfDatatype(tag),
        tagId: this.tagNames.intern(standardName(tag) === 'xsd:string' ? '' : tag),
        id: column?.id,
        room: column?.room ?? SHARED_TEXTS.least,
        texts: column?.texts ?? new Map<string, string>(),
      };
      this.columns.set(detached(property), column);
    }
    const { kind, tagId, texts } = column;
    const isLong = text.length > LONGEST_VALUE;
    if (isLong || (kind !== ValueKind.Text && Number.isNaN(magnitudeOf(text, kind)))) {
      this.skipped[isLong ? 'long' : 'malformed']++;
      this.aside.push({ subject: detached(subject), property, text: detached(text.slice(0, LONGEST_VALUE)) });
    } else {
      if (subject !== this.last.subject) this.last = { subject, id: this.subjects.intern(subject) };
      this.rows.add(this.last.id, (column.id ??= this.properties.intern(property)), kind);
      const known = texts.size < column.room || column.room > 2 * SHARED_TEXTS.least ? texts.get(text) : undefined;
      if (known !== undefined) column.room = Math.min(SHARED_TEXTS.most, column.room + SHARED_TEXTS.perRepeat);
      const kept = known ?? detached(text);
      if (known === undefined && texts.size < column.room) texts.set(kept, kept);
      this.texts.push(kept);
      this.tags.push(tagId);
    }
  }
}

/** Characters. A longer text is prose, which hardly ever matches another. */
const LONGEST_VALUE = 300;

/** How many different values of a property are kept to be shared. Each repeat makes room for more, so unique ones soon cost nothing. */
const SHARED_TEXTS = { least: 4096, perRepeat: 64, most: 2 ** 17 };

export const enum ValueKind {
  Text,
  Number,
  Year,
  Date,
}

function kindOfDatatype(datatype: string): ValueKind {
  const name = standardName(datatype) ?? '';
  if (name === 'xsd:gYear') return ValueKind.Year;
  if (/^xsd:(date|gYearMonth)/.test(name)) return ValueKind.Date;
  return /^xsd:(decimal|double|float|.*(integer|int|long|short|byte))$/i.test(name) ? ValueKind.Number : ValueKind.Text;
}

/** What an untyped text is written like. A leading zero makes a code, not a number. */
function kindOfText(text: string): ValueKind {
  if (/^[-+]?(0|[1-9]\d*)(\.\d+)?$/.test(text)) return ValueKind.Number;
  return /^\d{4}-\d\d-\d\d([T ]|$)/.test(text) ? ValueKind.Date : ValueKind.Text;
}

/** A number as it is, and a time in years. NaN if the text is not of that kind. */
function magnitudeOf(text: string, kind: ValueKind): number {
  if (kind === ValueKind.Number) return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : NaN;
  const parts = /^\s*([-+]?\d{1,9})(?:-(\d\d)(?:-(\d\d))?)?(?:[TZ +-]|\s*$)/.exec(text);
  if (!parts || Number(parts[2]) > 12 || Number(parts[3]) > 31) return NaN;
  return (
    Number(parts[1]) +
    (kind === ValueKind.Year
      ? 0
      : (Math.max(1, Number(parts[2] ?? 1)) - 1) / 12 + (Math.max(1, Number(parts[3] ?? 1)) - 1) / 372)
  );
}

/** The number or time that a text is written as, or NaN. */
export function magnitudeIn(text: string): number {
  const kind = kindOfText(text);
  return kind === ValueKind.Text ? NaN : magnitudeOf(text, kind);
}

/** The numbers or times of one property. */
export interface Magnitudes {
  property: string;
  kind: ValueKind;
  /** By entity; the first, where it has several. */
  of: Map<number, number>;
}

/** The properties of which nine values in ten are numbers, years or dates. */
export function magnitudesOf({ subjects, properties, texts, rows }: Attributes, entities: Dictionary): Magnitudes[] {
  const ids = Int32Array.from(subjects, (name) => entities.find(name));
  return [...groupBy(texts.keys(), (i) => rows.relation(i))].flatMap(([property, all]) => {
    const byKind = groupBy(all, (i): ValueKind => rows.tail(i) || kindOfText(texts[i]));
    const [kind, own] = [...byKind].reduce((a, b) => (b[1].length > a[1].length ? b : a));
    if (kind === ValueKind.Text || own.length < 0.9 * all.length) return [];
    const of = new Map<number, number>();
    for (const i of own.reverse()) {
      const value = magnitudeOf(texts[i], kind);
      if (ids[rows.head(i)] >= 0 && !Number.isNaN(value)) of.set(ids[rows.head(i)], value);
    }
    return [{ property: properties.name(property), kind, of }];
  });
}
