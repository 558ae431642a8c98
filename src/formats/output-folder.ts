// A folder of outputs keeps the digests of what we wrote in it, so that a user's own file or edit is never replaced.
import { createHash } from 'node:crypto';
import { closeSync, constants, copyFileSync, existsSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../support/errors.js';
import { fileError } from '../support/file-errors.js';
import { groupBy } from '../support/lists.js';
import type { OptionGroup, Options } from '../support/options.js';
import { listed } from '../support/wording.js';
import { batched, checkOutputs, type OutputFile, writeFiles } from './output.js';

export const FORCING = {
  force: {
    type: 'flag',
    default: false,
    help: 'Replace files in the output folder that Lacuna did not write, or that were edited since',
  },
} as const satisfies OptionGroup;

/** In the format of `sha256sum`. */
const DIGESTS = '.lacuna.sha256';

/** Refuses, before any work, to replace a file that is not ours. `signs` are the files that release 0.1.0, which kept no digests, always left. */
export function checkFolderFiles(paths: string[], signs: string[], { force }: Options<typeof FORCING>): void {
  checkOutputs(paths, []);
  const isOlder = signs.every((path) => existsSync(path) && !existsSync(join(dirname(path), DIGESTS)));
  const file = force || isOlder ? undefined : paths.find(isForeign);
  if (file === undefined) return;
  const problem = digestsIn(dirname(file)).has(basename(file))
    ? 'this file was edited since Lacuna wrote it'
    : 'Lacuna did not write this file';
  throw new InputError(`${problem}, and it would be replaced`, 'Move it, write to another folder, or pass --force.', {
    file,
  });
}

/** Writes files and their digests, with `others` that need none. A file that is not ours is kept as `.bak`, unless that is forced. */
export async function writeFolderFiles(
  files: OutputFile[],
  { force, progress }: Options<typeof FORCING>,
  ...others: OutputFile[]
): Promise<void> {
  const kept = force
    ? []
    : files
        .map(({ path }) => path)
        .filter(isForeign)
        .map(backUp);
  const folders = new Map(
    [...groupBy(files, ({ path }) => dirname(path)).keys()].map((folder) => [folder, digestsIn(folder)]),
  );
  function* digested({ path, content }: OutputFile): Iterable<string> {
    const hash = createHash('sha256');
    for (const piece of content instanceof Uint8Array ? [Buffer.from(content).toString()] : batched(content)) {
      hash.update(piece);
      yield piece;
    }
    folders.get(dirname(path))?.set(basename(path), hash.digest('hex'));
  }
  // The files are written in turn, so every digest is known by the time that these lines are asked for.
  function* listing(digests: Map<string, string>): Iterable<string> {
    for (const name of [...digests.keys()].sort()) yield `${digests.get(name)}  ${name}\n`;
  }
  await writeFiles(
    ...files.map((file) => ({ path: file.path, content: digested(file) })),
    ...others,
    ...Array.from(folders, ([folder, digests]) => ({ path: join(folder, DIGESTS), content: listing(digests) })),
  );
  if (kept.length > 0)
    progress?.warn(`No digest shows that the replaced files were unedited, so they are kept as ${listed(kept, 8)}.`);
}

function digestsIn(folder: string): Map<string, string> {
  const file = join(folder, DIGESTS);
  const lines = existsSync(file) ? readFileSync(file, 'utf8').matchAll(/^([\da-f]{64}) {2}(.+?)\r?$/gm) : [];
  return new Map(Array.from(lines, ([, digest, name]) => [name, digest]));
}

function isForeign(path: string): boolean {
  if (!existsSync(path) || !statSync(path).isFile()) return false;
  const recorded = digestsIn(dirname(path)).get(basename(path));
  if (recorded === undefined) return true;
  const [hash, chunk, descriptor] = [createHash('sha256'), Buffer.alloc(2 ** 20), openSync(path, 'r')];
  try {
    for (let length; (length = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex') !== recorded;
}

/** An earlier `.bak` is not replaced either. */
export function backUp(path: string): string {
  let copy = `${path}.bak`;
  for (let number = 2; existsSync(copy); number++) copy = `${path}.${number}.bak`;
  try {
    copyFileSync(path, copy, constants.COPYFILE_EXCL);
  } catch (error) {
    throw fileError(error, copy, 'write');
  }
  return copy;
}
