import { InputError, suggestion } from '../support/errors.js';
import { Dictionary } from './dictionary.js';

/** A fact by its names. */
export interface Fact {
  head: string;
  relation: string;
  tail: string;
}

/** Whether a name is an absolute IRI. A prefixed name such as `rdf:type` is not. */
export function isIri(name: string): boolean {
  return /^(?:[a-z][a-z0-9+.-]*:\/\/|(?:urn|mailto|tag|tel|did|file|geo|doi|info|data):)[^\s<>"]*$/i.test(name);
}

/** The name that a term stands for: `<http://a/b>` is the IRI itself, while YAGO's `<Oslo>` keeps its brackets. */
export function nameOfTerm(term: string): string {
  if (!term.startsWith('<') || !term.endsWith('>')) return term;
  const inner = term.slice(1, -1);
  return isIri(inner) ? inner : term;
}

/** The names of a graph's entities and relations, and the prefixes that abbreviate them. */
export class Vocabulary {
  constructor(
    readonly entities = new Dictionary(),
    readonly relations = new Dictionary(),
    readonly prefixes = new Map<string, string>(),
  ) {}

  /** A copy of the first names, made in O(1), to which others can be added. */
  fork(entityCount = this.entities.size, relationCount = this.relations.size): Vocabulary {
    const { entities, relations, prefixes } = this;
    return new Vocabulary(new Dictionary(entities, entityCount), new Dictionary(relations, relationCount), prefixes);
  }

  /** The id of a name as a person may write it: exactly, as a prefixed name, or with or without `<…>`. Else -1. */
  resolve(names: Dictionary, text: string): number {
    const exact = names.find(text);
    if (exact >= 0) return exact;
    for (const spelling of [this.expand(text), `<${text}>`, text.replace(/^<(.*)>$/, '$1')]) {
      const id = names.find(spelling);
      if (id >= 0) return id;
    }
    return -1;
  }

  /** Like `resolve`, adding a name that is new. */
  resolveOrAdd(names: Dictionary, text: string): number {
    const id = this.resolve(names, text);
    return id >= 0 ? id : names.intern(this.expand(text));
  }

  /** The IRI of a prefixed name; any other name as it is. A declared prefix wins over a scheme of its name. */
  expand(text: string): string {
    const colon = text.indexOf(':');
    const namespace =
      colon < 0 || text.startsWith('//', colon + 1) ? undefined : this.prefixes.get(text.slice(0, colon));
    return namespace === undefined ? text : namespace + text.slice(colon + 1);
  }

  /** The shortest prefixed form of an IRI; any other name as it is. */
  abbreviate(name: string): string {
    let best = name;
    for (const [prefix, namespace] of this.prefixes) {
      if (!name.startsWith(namespace) || name === namespace) continue;
      const short = `${prefix}:${name.slice(namespace.length)}`;
      if (short.length < best.length) best = short;
    }
    return best;
  }

  fact(head: number, relation: number, tail: number): Fact {
    return { head: this.entities.name(head), relation: this.relations.name(relation), tail: this.entities.name(tail) };
  }
}

export function requireName(names: Vocabulary, kind: 'entity' | 'relation', text: string): number {
  const dictionary = kind === 'entity' ? names.entities : names.relations;
  const id = names.resolve(dictionary, text);
  if (id >= 0) return id;
  const known = Array.from(dictionary, (name) => names.abbreviate(name));
  throw new InputError(`unknown ${kind} "${text}"`, `${suggestion(text, known)}Names are matched exactly.`);
}
