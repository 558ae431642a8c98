// Turtle, TriG, N-Triples and N-Quads, through N3.js.
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { Lexer, Parser, type ParserOptions, StreamParser, type Token, type TokenCallback } from 'n3';
import { InputError, messageOf } from '../../support/errors.js';
import type { FactSink } from '../fact-sink.js';
import { checkNesting, LIMITS } from '../limits.js';
import { countLines, wholeLines } from '../sources/text.js';
import type { QuadReader, RdfQuad, RdfTerm } from './rdf-quads.js';

/** Reads a format with one statement a line, where a bad line can be passed over. */
export async function readRdfLines(
  file: string,
  text: AsyncIterable<string>,
  format: 'N-Triples' | 'N-Quads',
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const parse = (lines: string): RdfQuad[] | Error => {
    try {
      return new Parser({ format, blankNodePrefix: 'b' }).parse(lines);
    } catch (error) {
      return error as Error;
    }
  };
  /** Halves the lines until the bad ones stand alone. */
  const read = (lines: string, line: number): void => {
    const parsed = parse(lines);
    if (!(parsed instanceof Error)) return parsed.forEach((quad) => quads.read(quad));
    const middle = lines.lastIndexOf('\n', lines.length / 2 - 1) + 1 || lines.indexOf('\n') + 1;
    if (middle < lines.length) {
      read(lines.slice(0, middle), line);
      return read(lines.slice(middle), line + countLines(lines.slice(0, middle)));
    }
    const remedy = 'Correct the line, or pass --skip-bad-lines to leave it out.';
    sink.badLine(new InputError(`not valid ${format}: ${causeOf(parsed)}`, remedy, { file, line }));
  };
  let line = 1;
  for await (const lines of wholeLines(file, text)) {
    read(lines, line);
    line += countLines(lines);
  }
}

class NestingLexer {
  private readonly lexer = new Lexer({ n3: false });
  private depth = 0;

  constructor(private readonly file: string) {}

  /** N3.js reads this for its messages. */
  get previousToken(): unknown {
    return (this.lexer as { previousToken?: Token }).previousToken;
  }

  tokenize(input: string, callback: TokenCallback): void {
    this.lexer.tokenize(input, (error, token) => {
      if (/^(\[|\(|<<\(?|\{\|)$/.test(token?.type)) checkNesting(++this.depth, { file: this.file, line: token.line });
      else if (/^(\]|\)|\)?>>|\|\})$/.test(token?.type)) this.depth--;
      callback(error, token);
    });
  }
}

export async function readTurtle(
  file: string,
  text: AsyncIterable<string>,
  format: 'Turtle' | 'TriG',
  baseIRI: string,
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const parser = new StreamParser({ format, baseIRI, lexer: new NestingLexer(file) } as ParserOptions);
  parser.on('prefix', (prefix: string, namespace: RdfTerm) => sink.prefix(prefix, namespace.value));
  const error = await pump(file, text, parser, quads);
  if (!error) return;
  const line = Number(/ on line (\d+)\.$/.exec(error.message)?.[1]) || undefined;
  const remedy =
    'Correct the statement. If the file was cut short, download or copy it again. --skip-bad-lines cannot help here, since a statement may span lines.';
  throw new InputError(`not valid ${format}: ${causeOf(error)}`, remedy, { file, line });
}

/** Feeds a streaming parser, and returns its first error. */
export async function pump(
  file: string,
  text: AsyncIterable<string>,
  parser: Writable,
  quads: QuadReader,
): Promise<Error | undefined> {
  let failure: Error | undefined;
  let sinceQuad = 0;
  const failed = new Promise<void>((resolve) =>
    parser.on('error', (error) => {
      failure ??= error;
      resolve();
    }),
  );
  parser.on('data', (quad: RdfQuad) => {
    sinceQuad = 0;
    quads.read(quad);
  });
  for await (const piece of text) {
    sinceQuad += piece.length;
    await Promise.race([failed, new Promise((resolve) => parser.write(piece, resolve))]);
    if (failure instanceof InputError) throw failure;
    if (failure) return failure;
    if (sinceQuad > LIMITS.line && parser instanceof StreamParser) {
      const problem = `more than ${LIMITS.line / 2 ** 20} MiB of text holds no whole statement`;
      throw new InputError(problem, 'Look for a quote or bracket that is never closed.', { file });
    }
  }
  parser.end();
  await Promise.race([failed, finished(parser).catch(() => {})]);
  return failure;
}

export function causeOf(error: Error): string {
  const cause = messageOf(error).replace(/( on line \d+)?\.$/, '');
  return cause.length > 200 ? `${cause.slice(0, 200)}…` : cause;
}

/** The data of `INSERT DATA` operations, as TriG. It takes the braces of an operation on lines of their own, as we write them. */
export async function* insertedData(file: string, text: AsyncIterable<string>): AsyncGenerator<string, void> {
  let depth = 0;
  for await (const lines of wholeLines(file, text)) {
    if (/^\s*(DELETE|LOAD|CLEAR|DROP|WITH)\b/im.test(lines))
      throw new InputError('this update does more than insert data', 'Apply it to your store, and export the graph.', {
        file,
      });
    yield lines.replace(/^(INSERT( DATA)? \{|\}( WHERE \{ BIND \(1 AS \?once\) \})?( ;)?)$/gm, (brace) => {
      depth += brace.startsWith('}') ? -1 : 1;
      return '';
    });
  }
  if (depth > 0) throw new InputError('the file ends inside an operation', 'Download or copy it again.', { file });
}
