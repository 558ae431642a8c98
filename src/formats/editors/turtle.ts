// Changes Turtle, TriG, N-Triples or N-Quads in place. The text has been parsed already, so this only finds where things stand.
import { NAMESPACES } from '../../graph/standard-names.js';
import { groupBy } from '../../support/lists.js';
import { type Literal, literalOf } from '../fact-sink.js';
import { statementLines } from '../rdf/rdf-writer.js';
import { type GraphEdit, Leaving, resolved } from './graph-edit.js';
import { type Span, type Splice, spliced, withLines, withoutItems } from './splices.js';

const { rdf, rdfs, owl, xsd } = NAMESPACES;
const STRING = String.raw`"""(?:[^\\]|\\.)*?"""(?!")|'''(?:[^\\]|\\.)*?'''(?!')|"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'`;
const WORD = String.raw`(?:[^\s<>"'#;,.()[\]{}^\\|]|\\.|\.+(?=[^\s<>"'#;,.()[\]{}^|]))+`;
const TOKEN = new RegExp(String.raw`(?:\s|#[^\r\n]*)*(${STRING}|<<|>>|\{\||\|\}|<[^<>]*>|\^\^|${WORD}|\S|$)`, 'sy');
const CLOSING: Record<string, string> = { '(': ')', '<<': '>>', '{|': '|}' };

interface Term extends Span {
  value?: string | Literal;
  /** Of a node in square brackets. */
  said?: Said[];
}

/** A predicate with its objects. */
interface Said extends Span {
  predicate?: string;
  objects: Term[];
}

interface Sentence extends Span {
  subject: Term;
  said: Said[];
  graph?: string;
}

class Reader {
  readonly prefixes = new Map<string, string>();
  private token = '';
  private start = 0;
  private end = 0;
  /** Where the token before this one ended. */
  private passed = 0;

  constructor(
    private readonly text: string,
    private base: string,
  ) {
    this.next();
  }

  *sentences(): Iterable<Sentence> {
    for (let graph: string | undefined; this.token !== '';) {
      const { start } = this;
      if (/^@?prefix$/i.test(this.token)) this.prefixes.set((this.next(), this.next()).slice(0, -1), this.iri());
      else if (/^@?base$/i.test(this.token)) this.base = (this.next(), this.iri());
      else if (/^([{}.]|graph)$/i.test(this.token)) graph = this.next() === '}' ? undefined : graph;
      else {
        const subject = this.term();
        const name = typeof subject.value === 'string' ? subject.value : undefined;
        if (this.token === '{') graph = name;
        else {
          const said = this.said();
          const own = this.token === '.' || this.token === '}' ? graph : this.iri();
          if (this.token === '.') this.next();
          yield { start, end: this.passed, subject, said, graph: own };
        }
      }
    }
  }

  /** Returns the token that it passes. */
  private next(): string {
    const { token } = this;
    TOKEN.lastIndex = this.passed = this.end;
    this.token = TOKEN.exec(this.text)?.[1] ?? '';
    this.end = Math.max(this.end, TOKEN.lastIndex);
    this.start = this.end - this.token.length;
    return token;
  }

  private iri(): string {
    const { value } = this.term();
    return typeof value === 'string' ? value : '';
  }

  private said(): Said[] {
    const all: Said[] = [];
    while (!/^[.\]}]?$/.test(this.token)) {
      const [{ start }, predicate, objects] = [this.at(), this.iri(), [] as Term[]];
      do objects.push(this.term());
      while (this.token === ',' && this.next());
      all.push({ start, end: this.passed, predicate, objects });
      if (this.token !== ';') break;
      while (this.token === ';') this.next();
    }
    return all;
  }

  private at(): Span {
    return { start: this.start, end: this.end };
  }

  private term(): Term {
    const { start } = this;
    const token = this.next();
    const said = token === '[' ? this.said() : undefined;
    if (said) this.next();
    this.skipTo(CLOSING[token]);
    const value = said || CLOSING[token] ? undefined : this.valueOf(token);
    if (this.token === '{|') this.skipTo(CLOSING[this.next()]);
    return { start, end: this.passed, value, said };
  }

  private skipTo(closing: string | undefined): void {
    for (let token; closing && (token = this.next()) !== closing && token !== '';) this.skipTo(CLOSING[token]);
  }

  private valueOf(token: string): string | Literal {
    const unescaped = (text: string): string =>
      text.replace(/\\(?:u(\w{4})|U(\w{8})|(.))/gs, (_, short?: string, long?: string, own: string = '') =>
        own ? ('\t\n\r\b\f'['tnrbf'.indexOf(own)] ?? own) : String.fromCodePoint(parseInt(short ?? long ?? '', 16)),
      );
    if (token.startsWith('<')) return resolved(unescaped(token.slice(1, -1)), this.base);
    if (/^["']/.test(token)) {
      const quotes = /^("""|''')./s.test(token) ? 3 : 1;
      const language = this.token.startsWith('@') ? this.next().slice(1) : '';
      return literalOf(
        unescaped(token.slice(quotes, -quotes)),
        language,
        this.token === '^^' ? (this.next(), this.iri()) : '',
      );
    }
    const colon = token.indexOf(':');
    if (colon >= 0)
      return (
        (this.prefixes.get(token.slice(0, colon)) ?? token.slice(0, colon + 1)) +
        token.slice(colon + 1).replace(/\\(.)/g, '$1')
      );
    const type = /^(true|false)$/.test(token)
      ? 'boolean'
      : /e/i.test(token)
        ? 'double'
        : token.includes('.')
          ? 'decimal'
          : 'integer';
    return token === 'a' ? `${rdf}type` : literalOf(token, '', xsd + type);
  }
}

/** New statements go at the end. `format` is the file's usual ending. */
export function editedTurtle(text: string, lineEnd: string, format: string, edit: GraphEdit): string {
  const reader = new Reader(text, edit.base);
  const [sentences, leaving] = [[...reader.sentences()], new Leaving(edit.gone)];
  const isLabel = ({ value }: Term): boolean => typeof value === 'string' && value.startsWith('_:');
  const ofBlanks = groupBy(
    sentences.filter(({ subject }) => isLabel(subject)),
    ({ subject }) => subject.value,
  );
  const [going, spent] = [new Set<Term>(), new Set<Sentence>()];
  for (const { subject, said, graph } of sentences) {
    const head = typeof subject.value === 'string' ? subject.value : undefined;
    for (const { predicate, objects } of said)
      for (const object of objects) {
        const described = ofBlanks.get(object.value) ?? [];
        const inner = predicate === `${rdfs}subClassOf` ? (object.said ?? described.flatMap((own) => own.said)) : [];
        const [property, filler] = ['onProperty', 'someValuesFrom'].map(
          (name) => inner.find((own) => own.predicate === owl + name)?.objects[0].value,
        );
        const triple =
          leaving.find(head, predicate, object.value) ??
          (typeof property === 'string' ? leaving.find(head, property, filler, true) : undefined);
        if (!triple) continue;
        going.add(object);
        for (const own of described) spent.add(own);
        if (graph) edit.onGraph?.(triple, graph);
      }
  }
  const isEmptied = ({ objects }: Said): boolean => objects.every((object) => going.has(object));
  const splices = sentences.flatMap((sentence): Splice[] => {
    const { said } = sentence;
    if (spent.has(sentence) || (said.length > 0 && said.every(isEmptied))) return [withLines(text, sentence)];
    return [
      ...withoutItems(said, isEmptied),
      ...said.flatMap((own) => (isEmptied(own) ? [] : withoutItems(own.objects, (object) => going.has(object)))),
    ];
  });
  let serial = 0;
  const blank = (): string => {
    while (text.includes(`_:lacuna${++serial}`));
    return `lacuna${serial}`;
  };
  return (
    spliced(text, splices) +
    statementLines(format, edit.added, reader.prefixes, blank).join('').replaceAll('\n', lineEnd)
  );
}
