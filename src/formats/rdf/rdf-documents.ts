// RDF/XML and JSON-LD. Both parsers let a file that is cut short pass, so its structure is checked here too.
import { InputError } from '../../support/errors.js';
import type { FactSink } from '../fact-sink.js';
import { checkNesting } from '../limits.js';
import { countLines } from '../text-source.js';
import type { QuadReader } from './rdf-quads.js';
import { causeOf, pump } from './rdf-reader.js';

const REMEDY = 'Correct the file. If it was cut short, download or copy it again.';

export async function readRdfXml(
  file: string,
  text: AsyncIterable<string>,
  baseIRI: string,
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const { RdfXmlParser } = await import('rdfxml-streaming-parser');
  let depth = 0;
  class Parser extends RdfXmlParser {
    protected override onTag(tag: Parameters<InstanceType<typeof RdfXmlParser>['onTagResource']>[0]): void {
      checkNesting(++depth, { file });
      for (const [prefix, namespace] of Object.entries(tag.ns)) sink.prefix(prefix, namespace);
      super.onTag(tag);
    }

    protected override onCloseTag(): void {
      depth--;
      super.onCloseTag();
    }
  }
  let lines = 1;
  async function* counted(): AsyncGenerator<string, void> {
    for await (const piece of text) {
      lines += countLines(piece);
      yield piece;
    }
  }
  const error = await pump(file, counted(), new Parser({ baseIRI, trackPosition: true }), quads);
  if (error) {
    const [, line, cause] = /^(?:Line )?(\d+)(?::| column )\d+: (.*)/s.exec(causeOf(error)) ?? [];
    throw new InputError(`not valid RDF/XML: ${cause ?? causeOf(error)}`, REMEDY, {
      file,
      line: Number(line) || undefined,
    });
  }
  if (depth > 0) throw new InputError('the file ends inside an element', REMEDY, { file, line: lines });
}

export async function readJsonLd(
  file: string,
  text: AsyncIterable<string>,
  baseIRI: string,
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const { JsonLdParser } = await import('jsonld-streaming-parser');
  let remote: string | undefined;
  const documentLoader = {
    load(url: string): Promise<never> {
      return Promise.reject(new Error((remote = url)));
    },
  };
  const parser = new JsonLdParser({ baseIRI, documentLoader });
  parser.on('context', (context: unknown) => {
    for (const [term, value] of [context].flat().flatMap((own) => Object.entries(own ?? {}))) {
      const prefix = term === '@vocab' ? '' : term;
      if (typeof value === 'string' && /^\w+:.*[/#]$/.test(value) && /^([a-z][\w-]*)?$/i.test(prefix))
        sink.prefix(prefix, value);
    }
  });
  const brackets = new JsonBrackets(file);
  const error = await pump(file, brackets.watch(text), parser, quads);
  if (remote !== undefined) {
    throw new InputError(
      `the context ${remote} is remote, and nothing is fetched`,
      'Paste its content in as the value of "@context".',
      { file },
    );
  }
  if (!error && brackets.depth === 0) return;
  const offset = Number(/at position (\d+)/.exec(error?.message ?? '')?.[1]);
  const line = error ? brackets.lineAt(offset) : brackets.line;
  throw new InputError(error ? `not valid JSON-LD: ${causeOf(error)}` : 'the file ends inside a bracket', REMEDY, {
    file,
    line,
  });
}

class JsonBrackets {
  depth = 0;
  line = 1;
  private last = { piece: '', line: 1 };

  constructor(private readonly file: string) {}

  async *watch(text: AsyncIterable<string>): AsyncGenerator<string, void> {
    let [inString, escaped] = [false, false];
    for await (const piece of text) {
      this.last = { piece, line: this.line };
      for (let i = 0; i < piece.length; i++) {
        const character = piece[i];
        if (character === '\n') this.line++;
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
