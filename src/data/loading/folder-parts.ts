// Decides from their names which files of a folder, or sheets of a workbook, hold facts, and of which part.
import { DATA_PACKAGE } from '../../formats/database/data-package.js';
import { formatOfName } from '../../formats/fact-reader.js';
import { COMPRESSED_ENDING } from '../../formats/sources/bytes.js';
import { stemOf } from '../../formats/tables/table.js';
import { type Part, PARTS } from '../../graph/dataset.js';
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import { listed } from '../../support/wording.js';

/** `facts` is MLN4KB's name for the training file. */
const STEMS: Record<Part, string[]> = {
  train: ['train', 'training', 'facts'],
  valid: ['valid', 'validation', 'val', 'dev'],
  test: ['test', 'testing'],
};
const NOT_FACTS = /^(readme|licen[cs]e|notice|rules|info)\b|^[.~]/i;
const PART_WORD = /(?<![a-z])(train(?:ing)?|valid(?:ation)?|val|dev|test(?:ing)?)(?![a-z])/;
const NAME_THEM = 'Name the files with --train, --valid and --test.';

/** Endings that also serve for what is no data. In a folder, such a file is left out if it holds no facts. */
export function isDoubtful(name: string): boolean {
  return /\.(del|json|jsonl|ndjson|xls[xm]|parquet|graphml|ru)$/i.test(name.replace(COMPRESSED_ENDING, ''));
}

export function mayHoldFacts(name: string): boolean {
  return formatOfName(name) !== undefined && !NOT_FACTS.test(name) && name !== DATA_PACKAGE;
}

/** The part of each name that is to be read. `hasRules` tells that rules or a generator's answers lie beside them. */
export function partsOf(
  folder: string,
  all: string[],
  hasRules: boolean,
  warn: (message: string) => void,
): Map<string, Part> {
  const names = all.filter(
    (name) =>
      !NOT_FACTS.test(name) && !(COMPRESSED_ENDING.test(name) && all.includes(name.replace(COMPRESSED_ENDING, ''))),
  );
  const stem = (name: string): string =>
    stemOf(name)
      .replace(/(\p{Ll})(\p{Lu})/gu, '$1_$2')
      .toLowerCase();
  const [train, valid, test] = PARTS.map((part) => {
    const called = (own: string[]): string[] => names.filter((name) => own.includes(stem(name)));
    const matches = called([
      ...STEMS[part],
      ...(part === 'train' ? [] : STEMS[part].map((word) => `inference_${word}`)),
    ]);
    const found = matches.some((name) => !isDoubtful(name)) ? matches.filter((name) => !isDoubtful(name)) : matches;
    if (found.length > 1)
      throw new InputError(`both ${listed(found)} could be the ${part} file`, NAME_THEM, { file: folder });
    return found;
  });
  const hasHeldOut = valid.length + test.length > 0;
  const byParts = (...lists: string[][]): Map<string, Part> =>
    new Map(lists.flatMap((own, i) => own.map((name): [string, Part] => [name, PARTS[i]])));
  const nodes = names.filter((name) => /^(nodes|vertices)$/.test(stem(name)));
  if (train.length > 0 && (hasHeldOut || hasRules))
    return byParts([...train, ...names.filter((name) => stem(name) === 'inference'), ...nodes], valid, test);

  // The parts of one split have the same name but for the word that tells the part, and for the number of a shard.
  const rest = (name: string): string =>
    stem(name)
      .replace(PART_WORD, '')
      .replace(/\d+-of-\d+/, '')
      .replace(/[^\p{L}\p{N}]/gu, '');
  const partOf = (name: string): Part =>
    PARTS.find((part) => STEMS[part].includes(PART_WORD.exec(stem(name))?.[1] ?? '')) ?? 'train';
  const splits = [...groupBy(names, rest).values()].filter(
    (own) => own.some((name) => partOf(name) === 'train') && own.some((name) => partOf(name) !== 'train'),
  );
  if (splits.length > 1)
    throw new InputError(`it holds several splits, such as those of ${splits[0][0]} and ${splits[1][0]}`, NAME_THEM, {
      file: folder,
    });
  if (splits.length === 1)
    return new Map([...splits[0].map((name): [string, Part] => [name, partOf(name)]), ...byParts(nodes)]);

  const heldOut = names.filter((name) => partOf(name) !== 'train');
  const training = names.filter((name) => STEMS.train.includes(PART_WORD.exec(stem(name))?.[1] ?? ''));
  const isOneEach = training.length === 1 && new Set(heldOut.map(partOf)).size === heldOut.length;
  if (heldOut.length > 0 && isOneEach && (hasHeldOut || train.length > 0))
    return new Map([
      ...byParts([...training, ...nodes]),
      ...heldOut.map((name): [string, Part] => [name, partOf(name)]),
    ]);
  if (hasHeldOut) throw new InputError('this folder has held-out facts but no train file', NAME_THEM, { file: folder });
  if (train.length > 0 && stem(train[0]) !== 'facts') {
    if (names.length > 1 + nodes.length)
      warn(`${folder}: only ${train[0]} is read, as in a benchmark. To read the other files too, name them.`);
    return byParts([...train, ...nodes]);
  }
  if (heldOut.length > 0)
    warn(`${folder}: ${listed(heldOut)} is read as training facts. If it is held out, name it with --test or --valid.`);
  return byParts(names);
}
