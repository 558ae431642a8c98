// Turns literal values and the words of names into edges that rules can walk. Only what two entities share is kept.
import { countBelow, IntList } from '../support/lists.js';
import { type Attributes, type Magnitudes, magnitudesOf, ValueKind } from './attributes.js';
import { Dictionary } from './dictionary.js';
import { FactList } from './fact-list.js';
import { isBlank, standardName } from './standard-names.js';
import { OWN_NAME, parseValueRelation, type ValueEdge, valueRelation } from './value-relations.js';

/** Edges from entities to values. A relation is a position in `relations`, and a value one in `labels`. */
export interface ValueEdges {
  edges: FactList;
  relations: string[];
  labels: string[];
}

/** A text of more words is a description, whose single words say little. */
const MOST_WORDS = 8;
/** A word that at most this many entities have nearly names them, and so gets a relation of its own. */
const RARE_HOLDERS = 10;
/** A value that a larger share of the entities has tells none from another. */
const MOST_SHARE = 0.9;
/** Ranges of a number or date, each with as many entities. */
const RANGES = 6;

function wordsOf(text: string): string[] {
  return (
    text
      .normalize('NFKC')
      .toLowerCase()
      .match(/[\p{L}\p{N}\p{M}]+/gu) ?? []
  );
}

/** `entities` gains the subjects that are in no fact. The names of the first `named` are read too. */
export function valueEdgesOf(attributes: Attributes, entities: Dictionary, named: number, countsOn = true): ValueEdges {
  const numbered: Parameters<Collector['addNext']>[] = [];
  const collector = new Collector();
  const { subjects, properties, texts, rows } = attributes;
  const ids = Int32Array.from(subjects, (name) =>
    isBlank(name) || standardName(name) ? entities.find(name) : entities.intern(name),
  );
  const magnitudes = new Map(magnitudesOf(attributes, entities).map((own) => [own.property, own]));
  rows.forEach((subject, id, _kind, i) => {
    const [entity, property] = [ids[subject], properties.name(id)];
    const kind = magnitudes.get(property)?.kind;
    // A whole number may well be a code. Other magnitudes match only by chance.
    if (entity < 0 || (kind !== undefined && !(kind === ValueKind.Number && /^\d{3,}$/.test(texts[i])))) return;
    const words = wordsOf(texts[i]);
    if (words.length > 0) collector.add(entity, 'value', property, words.join(' '), texts[i]);
    if (words.length > MOST_WORDS || words.length === 0 || kind !== undefined) return;
    collector.add(entity, 'first word', property, words[0]);
    if (words.length > 1) for (const word of words) collector.add(entity, 'word', property, word);
    // The number in an id, such as `GO:0005623`, says only when the id was made.
    const next = countsOn && words.length > 1 && texts[i].includes(' ') ? nextText(words) : undefined;
    if (next) numbered.push([entity, property, next]);
  });
  for (const own of numbered) collector.addNext(...own);
  for (const own of magnitudes.values()) addRanges(collector, own);
  for (let entity = 0; entity < named; entity++) addName(collector, entity, entities.name(entity));
  for (const entity of ids) if (entity >= named) addName(collector, entity, entities.name(entity));
  return collector.shared(Math.max(named, subjects.size));
}

/** `week 13` for `week 12`. Nothing unless just one of the words is a number. */
function nextText(words: string[]): string | undefined {
  const numbers = words.filter((word) => /^\d{1,9}$/.test(word));
  if (numbers.length !== 1) return undefined;
  return words
    .with(words.indexOf(numbers[0]), String(Number(numbers[0]) + 1).padStart(numbers[0].length, '0'))
    .join(' ');
}

function addRanges(collector: Collector, { property, kind, of }: Magnitudes): void {
  const sorted = Float64Array.from(of.values()).sort();
  const rangeOf = (value: number): number => Math.floor((RANGES * countBelow(sorted, value, false)) / sorted.length);
  const shown = (value: number): number => (kind === ValueKind.Number ? value : Math.floor(value));
  const bounds = new Map<number, [number, number]>();
  for (const value of sorted) bounds.set(rangeOf(value), [bounds.get(rangeOf(value))?.[0] ?? value, value]);
  for (const [entity, value] of of) {
    const range = rangeOf(value);
    collector.add(
      entity,
      'range',
      property,
      `${property}\t${range}`,
      [...new Set(bounds.get(range)?.map(shown))].join(' to '),
    );
  }
}

/** `flow_sensor_C400A` has three words, the stem `flow sensor`, and the prefix `c4`. A bare id has one word that nobody shares. */
function addName(collector: Collector, entity: number, name: string): void {
  if (isBlank(name) || name.startsWith('"') || standardName(name)) return;
  const local = /[^/#]*$/.exec(name.replace(/[/#>]+$/, ''))?.[0] ?? '';
  const code = /^<?(\p{L}+)\d+$/u.exec(local);
  if (code) return collector.add(entity, 'stem', OWN_NAME, code[1].toLowerCase());
  const words = wordsOf(local.replace(/(\p{Ll})(\p{Lu}\p{Ll})/gu, '$1 $2'));
  if (words.length < 2 || words.length > MOST_WORDS) return;
  collector.add(entity, 'stem', OWN_NAME, words.slice(0, -1).join(' '));
  for (const word of words) {
    collector.add(entity, 'word', OWN_NAME, word);
    const prefix = /^\p{L}{1,3}\d(?=\d)/u.exec(word)?.[0];
    if (prefix) collector.add(entity, 'word', OWN_NAME, `${prefix}…`);
  }
}

class Collector {
  private readonly values = new Dictionary();
  private readonly labels: string[] = [];
  private readonly relations = new Dictionary();
  private readonly edges = new FactList();
  /** For each value: how many entities have it, and the last of them. */
  private readonly holders = new IntList();
  private readonly lastHolders = new IntList();

  /** One node serves a text under any property, so that a path can join a ship's name to a company's. */
  add(entity: number, kind: ValueEdge, property: string, key: string, label = key): void {
    const value = this.values.intern(key);
    if (value === this.labels.length) {
      this.labels.push(label);
      this.holders.push(0);
      this.lastHolders.push(-1);
    }
    if (this.lastHolders.items[value] !== entity) this.holders.items[value]++;
    this.lastHolders.items[value] = entity;
    this.edges.add(entity, this.relations.intern(valueRelation(kind, property)), value);
  }

  /** Only a text that some entity has can be counted on to. */
  addNext(entity: number, property: string, key: string): void {
    if (this.values.find(key) >= 0) this.add(entity, 'next text', property, key);
  }

  shared(entityCount: number): ValueEdges {
    const holders = this.holders.items;
    const kept = this.edges.filter(
      (_entity, _relation, value) => holders[value] > 1 && holders[value] <= MOST_SHARE * entityCount,
    );
    const parsed = Array.from(this.relations, parseValueRelation);
    // Where every text is one word, its first word says nothing more.
    const hasWords = new Set(parsed.filter((own) => own?.kind === 'word').map((own) => own?.property));
    const [relations, labels, edges] = [new Dictionary(), [] as string[], new FactList()];
    const numbers = new Int32Array(this.labels.length).fill(-1);
    kept.forEach((entity, relation, value) => {
      const { kind, property } = parsed[relation] ?? { kind: 'value', property: '' };
      if (kind === 'first word' && !hasWords.has(property)) return;
      const name =
        kind === 'word' && holders[value] <= RARE_HOLDERS
          ? valueRelation('rare word', property)
          : this.relations.name(relation);
      if (numbers[value] < 0) numbers[value] = labels.push(this.labels[value]) - 1;
      edges.add(entity, relations.intern(name), numbers[value]);
    });
    return { edges, relations: [...relations], labels };
  }
}
