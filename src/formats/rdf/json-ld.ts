// JSON-LD. The parser passes over a file that is cut short and over values that it cannot name, so both are watched for here.
import { unescape } from 'node:querystring';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { JsonLdParser } from 'jsonld-streaming-parser';
import { excerpt, InputError } from '../../support/errors.js';
import { counted, listed } from '../../support/wording.js';
import type { FactSink } from '../fact-sink.js';
import { isRecord, parseJsonAsText, wholeText } from '../json-file.js';
import { checkNesting, checkValueLength, LIMITS } from '../limits.js';
import type { Source } from '../sources/source.js';
import { countLines } from '../sources/text.js';
import type { QuadReader } from './rdf-quads.js';
import { causeOf, pump } from './rdf-reader.js';

const REMEDY = 'Correct the file. If it was cut short, download or copy it again.';

/** The parser's own parts, which it does not declare. */
interface Internals {
  parsingContext: { getContext(keys: unknown[], offset?: number): Promise<ActiveContext> };
  util: { resourceToTerm(context: unknown, id: string): unknown };
}

interface ActiveContext {
  expandTerm(term: string, isVocabulary: boolean): string | null;
  getContextRaw(): Record<string, unknown>;
}

export async function readJsonLd(
  source: Source,
  text: AsyncIterable<string>,
  baseIRI: string,
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const { file } = source;
  const contexts = new LocalContexts();
  const parser = new WatchedParser({ baseIRI, documentLoader: contexts });
  parser.on('context', (context: unknown) => contexts.notice(context, source, baseIRI));
  const brackets = new JsonBrackets(file);
  const error = await pump(file, brackets.watch(text), parser, quads);
  if (contexts.failure)
    throw new InputError(contexts.failure.problem, contexts.failure.remedy, { file: contexts.failure.file ?? file });
  if (error || brackets.depth > 0) {
    const line = error ? brackets.lineAt(Number(/at position (\d+)/.exec(error.message)?.[1])) : brackets.line;
    throw new InputError(error ? `not valid JSON-LD: ${causeOf(error)}` : 'the file ends inside a bracket', REMEDY, {
      file,
      line,
    });
  }
  for (const [prefix, namespace] of contexts.prefixes) sink.prefix(prefix, namespace);
  const unnamed = [...parser.unnamed].map(([term, count]) => `${counted(count, 'value')} of ${term}`);
  if (unnamed.length > 0)
    sink.warn(
      `${file}: left out ${listed(unnamed)}, since the context lacks ${unnamed.length > 1 ? 'those terms' : 'that term'}.`,
    );
  if (parser.badIds.size > 0)
    sink.warn(
      `${file}: left out what is said of ${listed([...parser.badIds].map((id) => excerpt(id)))}, since an id must be an IRI.`,
    );
}

class WatchedParser extends JsonLdParser {
  /** For each key that stands for no IRI, its number of values. */
  readonly unnamed = new Map<string, number>();
  readonly badIds = new Set<string>();

  constructor(options: ConstructorParameters<typeof JsonLdParser>[0]) {
    super(options);
    const { util } = this as unknown as Internals;
    const termOf = util.resourceToTerm.bind(util);
    util.resourceToTerm = (context, id) => termOf(context, id) ?? (this.badIds.add(id), null);
  }

  override async newOnValueJob(keys: unknown[], value: unknown, depth: number, isLast: boolean): Promise<void> {
    const key = keys[depth];
    if (isLast && typeof key === 'string' && !/^@|:/.test(key) && value !== null && !keys.includes('@context')) {
      const context = await (this as unknown as Internals).parsingContext.getContext(keys);
      const terms = context.getContextRaw();
      const parent = terms[String(keys.slice(0, depth).findLast((own) => typeof own === 'string'))];
      // The keys of a map or of a JSON literal are no terms.
      const isData =
        isRecord(parent) &&
        (parent['@type'] === '@json' || /@(language|index|id|type)/.test(JSON.stringify(parent['@container'] ?? '')));
      if (!isData && !(key in terms) && !context.expandTerm(key, true)?.includes(':'))
        this.unnamed.set(key, (this.unnamed.get(key) ?? 0) + [value].flat().length);
    }
    return super.newOnValueJob(keys, value, depth, isLast);
  }
}

/** Loads a context by its path from the document that names it. Nothing is fetched. */
class LocalContexts {
  failure: InputError | undefined;
  readonly prefixes = new Map<string, string>();
  private readonly paths = new Map<string, [from: Source, path: string]>();

  /** `url` is what the parser takes the document's address to be. */
  notice(context: unknown, from: Source, url: string): void {
    for (const own of [context].flat()) {
      if (typeof own === 'string' && !/^(\w+:|\/)/.test(own) && URL.canParse(own, url))
        this.paths.set(new URL(own, url).href, [from, own]);
      if (!isRecord(own)) continue;
      for (const [term, value] of Object.entries(own)) {
        const prefix = term === '@vocab' ? '' : term;
        if (term === '@import') this.notice(value, from, url);
        else if (isRecord(value)) this.notice(value['@context'], from, url);
        else if (typeof value === 'string' && /^\w+:.*[/#]$/.test(value) && /^([a-z][\w-]*)?$/i.test(prefix))
          this.prefixes.set(prefix, value);
      }
    }
  }

  async load(url: string): Promise<{ '@context': object }> {
    // The parser asks for a context just before it tells of it.
    await nextTurn();
    try {
      const [from, path] = this.paths.get(URL.canParse(url) ? new URL(url).href : url) ?? [];
      if (!from || !path)
        throw new InputError(
          `the context ${url} is remote, and nothing is fetched`,
          'Save it beside this file, and give its file name as the value of "@context".',
        );
      const source = from.beside(unescape(path));
      if (!source)
        throw new InputError(
          `there is no file "${path}" for its context`,
          'Put it there, or paste its content in as the value of "@context".',
        );
      const text = await wholeText(source, {}, LIMITS.line);
      parseJsonAsText(text, REMEDY, { file: source.file });
      const document = JSON.parse(text) as { '@context': object } | null;
      if (!document?.['@context'])
        throw new InputError('this file has no "@context"', 'Name the right file.', { file: source.file });
      this.notice(document['@context'], source, url);
      return document;
    } catch (error) {
      if (error instanceof InputError) this.failure ??= error;
      throw error;
    }
  }
}

class JsonBrackets {
  depth = 0;
  line = 1;
  private last = { piece: '', line: 1 };

  constructor(private readonly file: string) {}

  async *watch(text: AsyncIterable<string>): AsyncGenerator<string, void> {
    let [inString, escaped, length] = [false, false, 0];
    for await (const piece of text) {
      this.last = { piece, line: this.line };
      for (let i = 0; i < piece.length; i++) {
        const character = piece[i];
        if (character === '\n') this.line++;
        length = inString ? length + 1 : 0;
        if (length > LIMITS.line) checkValueLength(length, { file: this.file, line: this.line });
        if (escaped) escaped = false;
        else if (character === '"') inString = !inString;
        else if (inString) escaped = character === '\\';
        else if (character === '{' || character === '[')
          checkNesting(++this.depth, { file: this.file, line: this.line });
        else if (character === '}' || character === ']') this.depth--;
      }
      yield piece;
    }
  }

  /** The line of a byte of the latest piece, as the parser counts them. */
  lineAt(offset: number): number | undefined {
    return Number.isNaN(offset)
      ? undefined
      : this.last.line + countLines(Buffer.from(this.last.piece).subarray(0, offset));
  }
}
