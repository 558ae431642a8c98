// Rules and names for a reader who knows only the data: no variable, no prefix and no IRI.
import type { Dataset } from '../graph/dataset.js';
import { parseValueRelation, OWN_NAME } from '../graph/value-relations.js';
import { Display } from './display.js';
import type { Atom, Rule, Term } from './rule.js';

const PARTS = {
  value: '',
  word: 'a word of ',
  'rare word': 'a word of ',
  'first word': 'the first word of ',
  stem: 'the start of ',
  range: 'the range of ',
  'next text': 'the number after ',
};

export class PlainWords {
  private readonly display: Display;
  /** The short names that other texts use for relations and classes, each with its words. */
  private known: Map<string, string> | undefined;

  constructor(private readonly dataset: Dataset) {
    this.display = new Display(dataset);
  }

  /** `:reportsTo` is "reports to", and `racks.site_id` is "site". */
  relation(name: string): string {
    const table = this.dataset.content.tables.find(({ columns }) => columns.some(({ relation }) => relation === name));
    const column = table?.isJoin ? undefined : table?.columns.find(({ relation }) => relation === name);
    if (column) return (column.to && column.column.replace(/[_ -]id$|(?<=\p{Ll})I[dD]$/iu, '')) || column.column;
    if (name === OWN_NAME) return 'name';
    const short = this.display.relation(name).replace(/^[\w-]*:(?=\S)/, '');
    return (
      short
        .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll}|$)/gu, (letter) => ` ${letter.toLowerCase()}`)
        .replaceAll('_', ' ')
        .trim() || short
    );
  }

  /** A sentence of the engines, with its relations and classes in words. */
  text(text: string): string {
    const { names, attributes } = this.dataset.content;
    this.known ??= new Map(
      [...names.relations, ...attributes.properties].map((name) => [this.display.relation(name), this.relation(name)]),
    );
    return text.replace(
      /[^\s,;()"']*[^\s,;()"'.:]/g,
      (word) =>
        this.known?.get(word) ??
        (/^\w*:\p{L}\w*$/u.test(word) && names.entities.find(names.expand(word)) >= 0
          ? this.relation(names.expand(word))
          : word),
    );
  }

  /** `father(x,a) ^ spouse(y,a) => mother(x,y)` is "Its mother is one whose spouse is its father". */
  sentence({ body, head: [conclusion] }: Pick<Rule, 'body' | 'head'>): string {
    const [subject, object] = [conclusion.terms[0], conclusion.terms[conclusion.terms.length - 1]];
    const start = subject.kind === 'variable' ? subject : object;
    const phrases = new Map([[start.name, 'it']]);
    const phraseOf = (term: Term, { relation = '' }: Atom): string | undefined =>
      term.kind === 'variable'
        ? phrases.get(term.name)
        : parseValueRelation(relation)
          ? `"${term.name}"`
          : this.entity(term.name);
    const [conditions, left] = [[] as string[], body.filter(({ relation }) => relation !== undefined)];
    while (left.length > 0) {
      const next = left.findIndex(({ terms }) =>
        terms.some(({ kind, name }) => kind === 'variable' && phrases.has(name)),
      );
      const [atom] = left.splice(Math.max(0, next), 1);
      const [from, to] = [atom.terms[0], atom.terms[atom.terms.length - 1]];
      const [a, b] = [phraseOf(from, atom), phraseOf(to, atom)];
      if (a && b) conditions.push(`${this.owned(atom, a)} is ${b}`);
      else if (b) phrases.set(from.name, this.owner(atom, b));
      else phrases.set(to.name, this.owned(atom, a ?? 'something'));
    }
    const [first, second] = [subject, object].map((term) => phraseOf(term, conclusion) ?? 'something');
    const loose = [...phrases].filter(
      ([name]) =>
        ![subject, object].some((own) => own.name === name) &&
        body.filter(({ terms }) => terms.some((own) => own.name === name)).length === 1,
    );
    const all = [
      ...conditions,
      ...loose.map(([, phrase]) => `there is ${phrase.replace(/^its /, 'something as its ')}`),
    ];
    const claim = `${this.owned(conclusion, first)} is ${second}`;
    return all.length > 0 ? `Where ${all.join(' and ')}, ${claim}` : claim[0].toUpperCase() + claim.slice(1);
  }

  private entity(name: string): string {
    return this.dataset.content.labels.get(name) === undefined
      ? this.display.entity(name).replace(/^[\w-]*:(?=[^\s/])/, '')
      : this.display.label(name);
  }

  private noun(relation: string): string {
    const words = this.relation(relation);
    return /^(is|has) | (to|in|of|by|at|for|with|on|from)$/.test(words) ? `“${words}”` : words;
  }

  private owned({ relation = '' }: Atom, owner: string): string {
    const value = parseValueRelation(relation);
    const noun = this.noun(value?.property ?? relation);
    return PARTS[value?.kind ?? 'value'] + (owner === 'it' ? `its ${noun}` : `the ${noun} of ${owner}`);
  }

  private owner({ relation = '' }: Atom, owned: string): string {
    const value = parseValueRelation(relation);
    return `one whose ${this.noun(value?.property ?? relation)} ${value && value.kind !== 'value' ? 'has' : 'is'} ${owned}`;
  }
}
