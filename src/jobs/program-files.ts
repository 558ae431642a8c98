// Reads programs, and the evidence that goes with them.
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isEvidence, parseEvidence } from '../formats/evidence.js';
import { writeFiles } from '../formats/output.js';
import { FormulaParser, hasDeclarations, parseProgram, withoutComments } from '../formats/program-parser.js';
import { programLines } from '../formats/program-printer.js';
import { parseRuleLines } from '../formats/rule-files.js';
import { readLines, readText } from '../formats/text-source.js';
import { peek } from '../formats/byte-source.js';
import type { Observation, Program } from '../logic/formula.js';
import type { RuleSet } from '../logic/rule.js';
import { InputError } from '../support/errors.js';
import { silent } from '../support/progress.js';
import { statOf } from './data-files.js';
import type { Dataset } from './dataset.js';
import { load, type LoadOptions } from './load.js';

/** Ground atoms of any arity, each true, false, unknown or soft. */
export interface Evidence {
  name: string;
  atoms: Observation[];
  /** Labels that are not evidence unless their predicate is queried. With them, only listed atoms are examples. */
  labels?: Observation[];
  /** @internal The prefixes of an RDF file. */
  prefixes?: Map<string, string>;
}

export function isProgram(rules: RuleSet | Program): rules is Program {
  return 'formulas' in rules;
}

/** Reads an Alchemy or Tuffy program, or else rules in any format that `loadRules` takes. A `predicates` file beside it holds declarations. */
export async function loadProgram(
  file: string,
  { encoding, progress = silent }: Pick<LoadOptions, 'encoding' | 'progress'> = {},
): Promise<Program | RuleSet> {
  const options = { encoding, warn: (message: string) => progress.warn(message) };
  const lines = await readLines(file, options);
  const beside = join(dirname(file), 'predicates');
  const isSplit = /(^|[\\/])rules$/.test(file) && existsSync(beside);
  const read =
    isSplit || hasDeclarations(lines)
      ? parseProgram(lines, file, isSplit ? parseProgram(await readLines(beside, options), beside) : undefined)
      : parseRuleLines(lines, file);
  if ((isProgram(read) ? read.predicates : read.rules).length > 0) return read;
  throw new InputError('no rules in this file', 'Check that it is the right file.', { file });
}

export function saveProgram(program: Program, file: string): Promise<void> {
  return writeFiles({ path: file, content: programLines(program) });
}

/** Whether a path is a `.db` file, by its name or its content, or a folder with one named `facts`. */
export async function holdsEvidence(path: string): Promise<boolean> {
  const file = statOf(path).isDirectory() ? join(path, 'facts') : path;
  if (/\.db(\.gz)?$/i.test(file)) return true;
  if (!existsSync(file)) return false;
  const [start = '', rest] = await peek(readText(file));
  await rest.next();
  await rest.return();
  return isEvidence(start);
}

/** Reads `.db` files, and fact files of any other format. A folder may hold `facts`, with labels beside them in `queries`. */
export async function loadEvidence(source: string | readonly string[], options: LoadOptions = {}): Promise<Evidence> {
  const paths = typeof source === 'string' ? [source] : source;
  const evidence: Evidence = { name: paths.join(', '), atoms: [] };
  const read = async (file: string): Promise<Observation[]> =>
    parseEvidence(
      await readLines(file, { encoding: options.encoding, warn: (message) => options.progress?.warn(message) }),
      file,
    );
  const others: string[] = [];
  for (const path of paths) {
    if (!(await holdsEvidence(path))) others.push(path);
    else if (!statOf(path).isDirectory()) evidence.atoms = evidence.atoms.concat(await read(path));
    else {
      evidence.atoms = evidence.atoms.concat(await read(join(path, 'facts')));
      if (existsSync(join(path, 'queries')))
        evidence.labels = (evidence.labels ?? []).concat(await read(join(path, 'queries')));
    }
  }
  if (others.length === 0 && options.train === undefined) return evidence;
  const { atoms, prefixes } = evidenceOf(await load(others, options));
  return { ...evidence, atoms: evidence.atoms.concat(atoms), prefixes };
}

/** @internal */
export function evidenceOf({ content: { names, train, falseFacts }, files }: Dataset): Evidence {
  const atoms: Observation[] = [];
  [falseFacts, train].forEach((facts, probability) =>
    facts.forEach((from, id, to) => {
      const { head, relation, tail } = names.fact(from, id, to);
      atoms.push({ predicate: relation, args: [head, tail], probability, file: files[0]?.file });
    }),
  );
  return { name: files.map(({ file }) => file).join(', '), atoms, prefixes: names.prefixes };
}

/** @internal The items of `--query`, with any file among them read, and atoms that the commas cut apart joined again. */
export async function readQueries(items: string[] | undefined): Promise<string[] | undefined> {
  if (!items) return undefined;
  const whole = items.join(',').match(/(?:[^,(]|\([^)]*\)?)+/g) ?? [];
  const read = await Promise.all(
    whole.map(async (item) =>
      /[./]/.test(item) && existsSync(item) ? withoutComments(await readLines(item)) : [item],
    ),
  );
  return read.flat().filter(Boolean);
}

/** @internal A predicate, and for an atom its constants, with nothing where it has a variable. */
export function parseQuery(text: string): { predicate: string; pattern?: (string | undefined)[] } {
  if (!text.includes('(')) return { predicate: text };
  const atom = new FormulaParser(text.replace(/^[!?]/, ''), {}).whole();
  if (atom.kind !== 'atom' || atom.predicate === undefined)
    throw new InputError(`the query ${text} is not an atom`, 'Name a predicate, or write P(x, A).');
  return {
    predicate: atom.predicate,
    pattern: atom.terms.map(({ kind, name }) => (kind === 'constant' ? name : undefined)),
  };
}
