import { GENERATORS } from '../data/generators/generators.js';
import { GENERATING } from '../data/options.js';
import { checkFolderFiles, FORCING, writeFolderFiles } from '../formats/output-folder.js';
import { COMMON } from '../parallel/options.js';
import { InputError, suggestion } from '../support/errors.js';
import { type Options, settle } from '../support/options.js';

export const GENERATE_OPTIONS = { ...GENERATING, ...FORCING, ...COMMON };

export interface Generated {
  /** Or for tables, rows. */
  facts: number;
  files: string[];
}

/** Writes a synthetic graph, its hidden truth and rules for it. */
export async function generate(
  kind: string,
  folder: string,
  options: Options<typeof GENERATE_OPTIONS>,
): Promise<Generated> {
  const generator = GENERATORS.get(kind);
  if (!generator) {
    const kinds = [...GENERATORS.keys()];
    throw new InputError(`cannot generate "${kind}"`, `${suggestion(kind, kinds)}The kinds are ${kinds.join(', ')}.`);
  }
  const [size, other] = kind === 'scale' ? (['facts', 'entities'] as const) : (['entities', 'facts'] as const);
  if (options[other] !== undefined)
    throw new InputError(`${kind} has no use for --${other}`, `Give its size with --${size}.`);
  const { facts, files } = generator(folder, settle(GENERATE_OPTIONS, options));
  const paths = files.map(({ path }) => path);
  checkFolderFiles(paths, paths, options);
  await writeFolderFiles(files, options);
  return { facts, files: paths };
}
