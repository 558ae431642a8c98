// Alchemy's and Tuffy's `.db` files: one ground atom a line.
import type { Observation } from '../../mln/language/formula.js';
import { escaped, excerpt, InputError, type Position } from '../../support/errors.js';
import type { FactSink } from '../fact-sink.js';
import { QUOTED } from '../logic/tokens.js';
import { linesOf } from '../sources/text.js';
import { withoutComments } from './statements.js';

const NUMBER = String.raw`(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?`;
const LINE = new RegExp(
  String.raw`^(?:(${NUMBER})\s+)?([!?]?)\s*(${QUOTED}|[^\s(),"!?]+)\s*\((.*)\)\s*(${NUMBER})?\.?$`,
  'i',
);
const ARGUMENT = new RegExp(String.raw`\s*(${QUOTED}|[^,"()]*[^\s,"()])\s*(?:,(?=.)|$)`, 'gy');

export function isEvidence(start: string): boolean {
  const first = withoutComments(start.slice(0, 65_536).split(/[\r\n]+/)).find((line) => line !== '');
  return first !== undefined && !first.includes('\t') && LINE.test(asAtom(first));
}

export function parseEvidence(lines: string[], file?: string): Observation[] {
  return withoutComments(lines).flatMap((text, i) =>
    text === '' || /^#(\s|$)/.test(text) ? [] : [typeIn(text) ?? parseObservation(asAtom(text), { file, line: i + 1 })],
  );
}

/** As facts of a graph. A probability of 0 makes a false fact, and any other is a confidence. */
export async function readEvidence(file: string, text: AsyncIterable<string>, sink: FactSink): Promise<void> {
  for (const { predicate, args, probability, line } of parseEvidence(await linesOf(file, text), file)) {
    const remedy = 'Use this file with a program, or pass --skip-bad-lines to leave the line out.';
    if (args.length > 2)
      sink.badLine(
        new InputError(`${predicate} has ${args.length} arguments, and a fact has one or two`, remedy, { file, line }),
      );
    else if (probability !== undefined)
      sink.fact(args[0], predicate, args[args.length - 1], probability > 0, probability);
  }
}

function nameOf(text: string): string {
  if (!text.startsWith('"')) return text;
  try {
    return JSON.parse(text) as string;
  } catch {
    return text.slice(1, -1);
  }
}

function parseObservation(text: string, { file, line }: Position): Observation {
  const [, before, mark, predicate, list = '', after] = LINE.exec(text) ?? [];
  const matches = [...list.matchAll(ARGUMENT)];
  if (
    matches.length === 0 ||
    matches.reduce((length, [whole]) => length + whole.length, 0) < list.length ||
    (before && after)
  ) {
    throw new InputError(
      `cannot read ${excerpt(text)}`,
      'Write P(A, B), with ! before it for false, ? for unknown, or a probability.',
      { file, line },
    );
  }
  const stated = Number((before ?? after ?? '1').replace(',', '.'));
  if (stated > 1)
    throw new InputError(`${before ?? after} is not a probability`, 'Give a number from 0 to 1.', { file, line });
  const probability = mark === '?' ? undefined : mark === '!' ? 1 - stated : stated;
  return { predicate: nameOf(predicate), args: matches.map((match) => nameOf(match[1])), probability, file, line };
}

/** A line that `parseEvidence` reads back. */
export function evidenceLine(predicate: string, args: string[], probability: string): string {
  const term = (name: string): string =>
    /^[\w-]+$/.test(name) ? name : JSON.stringify(name).replace(/[\u2028\u2029\ufeff]/g, escaped);
  return `${term(predicate)}(${args.map(term).join(', ')}) ${probability}\n`;
}

/** A function's value, `Ann = motherOf(Bob)`, is the atom `motherOf(Ann, Bob)`. */
function asAtom(text: string): string {
  return text.includes('=') ? text.replace(/^("[^"]*"|[^\s=("]+)\s*=\s*([^\s(]+)\s*\(/, '$2($1, ') : text;
}

/** ProbCog's `person = {Ann, Bob}` adds constants to a type. It is kept as an unknown atom of the predicate `{person}`. */
function typeIn(text: string): Observation | undefined {
  const [, type, list] = /^([\w-]+)\s*=\s*\{(.*)\}$/.exec(text) ?? [];
  return type
    ? {
        predicate: `{${type}}`,
        args: list
          .split(',')
          .map((own) => nameOf(own.trim()))
          .filter(Boolean),
      }
    : undefined;
}
