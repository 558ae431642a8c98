// Reads programs, and the evidence that goes with them.
import { existsSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { isSqlite } from '../formats/fact-reader.js';
import { LIMITS } from '../formats/limits.js';
import { writeFiles } from '../formats/output.js';
import { isEvidence, parseEvidence } from '../formats/programs/evidence.js';
import { hasDeclarations, INCLUDE, parseProgram, type ProgramFile } from '../formats/programs/program-parser.js';
import { programLines } from '../formats/programs/program-printer.js';
import { withoutComments } from '../formats/programs/statements.js';
import { parseRuleLines } from '../formats/rules/rule-files.js';
import { archiveKind } from '../formats/sources/archives.js';
import { COMPRESSED_ENDING, firstOf, readBytes } from '../formats/sources/bytes.js';
import { statOf } from '../formats/sources/source.js';
import { readLines, readText, type TextOptions } from '../formats/sources/text.js';
import { type Evidence, evidenceOf } from '../mln/language/evidence.js';
import { isProgram, type Observation, type Program } from '../mln/language/formula.js';
import type { RuleSet } from '../rules/rule.js';
import { excerpt, InputError } from '../support/errors.js';
import { silent } from '../support/progress.js';
import { counted, listed } from '../support/wording.js';
import { isUrl } from './http.js';
import { load, type LoadOptions } from './load.js';
import { isServerUrl } from './servers/address.js';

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
      ? parseProgram(
          await withIncluded(file, lines, options, [], new Set()),
          isSplit ? parseProgram({ lines: await readLines(beside, options), file: beside }) : undefined,
        )
      : parseRuleLines(lines, file);
  if ((isProgram(read) ? read.predicates : read.rules).length > 0) return read;
  throw new InputError('no rules in this file', 'Check that it is the right file.', { file });
}

/** Writes a program in Alchemy's syntax. */
export function saveProgram(program: Program, file: string): Promise<void> {
  return writeFiles({ path: file, content: programLines(program) });
}

/** Whether a path is a `.db` file, by its name or its content, or a folder with one named `facts`. */
export async function holdsEvidence(path: string): Promise<boolean> {
  if (isUrl(path) || isServerUrl(path)) return false;
  const file = isFolder(path) ? join(path, 'facts') : path;
  const start = file === '-' || existsSync(file) ? await firstOf(readBytes(file, { isLook: true })) : undefined;
  if (start && isSqlite(start)) return false;
  if (/\.db$/i.test(file.replace(COMPRESSED_ENDING, ''))) return true;
  if (!start || archiveKind(start) || start.toString('latin1', 0, 4) === 'PAR1') return false;
  return isEvidence((await firstOf(readText(file, { isLook: true }))) ?? '');
}

function isFolder(path: string): boolean {
  return path !== '-' && statOf(path).isDirectory();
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
    else if (!isFolder(path)) evidence.atoms = evidence.atoms.concat(await read(path));
    else {
      evidence.atoms = evidence.atoms.concat(await read(join(path, 'facts')));
      if (existsSync(join(path, 'queries')))
        evidence.labels = (evidence.labels ?? []).concat(await read(join(path, 'queries')));
    }
  }
  const [example] = evidence.atoms;
  if (example)
    options.progress?.tell?.(
      `Read ${counted(evidence.atoms.length, 'atom')} of evidence from ${listed(paths.filter((path) => !others.includes(path)))}, such as ${example.predicate}(${example.args.join(', ')}).`,
    );
  if (others.length === 0 && options.train === undefined) return evidence;
  const { atoms, prefixes } = evidenceOf(await load(others, options));
  return { ...evidence, atoms: evidence.atoms.concat(atoms), prefixes };
}

/** `chain` holds the files that led here, and `seen` all that were read. Each is read once. */
async function withIncluded(
  file: string,
  lines: string[],
  options: TextOptions,
  chain: string[],
  seen: Set<string>,
): Promise<ProgramFile> {
  const included = new Map<string, ProgramFile>();
  for (const [i, text] of withoutComments(lines).entries()) {
    const name = INCLUDE.exec(text)?.[1];
    if (name === undefined) continue;
    const refuse = (problem: string, remedy: string): never => {
      throw new InputError(problem, remedy, { file, line: i + 1 });
    };
    const path = resolve(dirname(file), name);
    const above = [...chain, resolve(file)];
    if (/\.(cpp|cc|h)$/.test(name))
      refuse('linked-in C++ functions are not supported', 'Give their values in the evidence.');
    if (above.includes(path)) refuse(`${excerpt(name)} includes itself`, 'Remove this line.');
    if (included.has(name)) refuse(`${excerpt(name)} is included twice`, 'Remove this line.');
    if (above.length > LIMITS.includes)
      refuse(`includes are nested more than ${LIMITS.includes} deep`, 'Put the files together.');
    if (!existsSync(path) || !statSync(path).isFile())
      refuse(`there is no file ${excerpt(name)} to include`, 'Give its path from this file.');
    const isNew = seen.size < seen.add(path).size;
    included.set(
      name,
      isNew
        ? await withIncluded(
            join(dirname(file), relative(dirname(file), path)),
            await readLines(path, options),
            options,
            above,
            seen,
          )
        : { lines: [] },
    );
  }
  return { file, lines, included };
}
