// What was read, in a few lines, so that a misreading shows at once.
import { DATA_PACKAGE } from '../../formats/database/data-package.js';
import { type Dataset, type FileSummary, PARTS } from '../../graph/dataset.js';
import { standardName } from '../../graph/standard-names.js';
import { Display } from '../../rules/display.js';
import { excerpt, oneLine } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { counted, listed, whole } from '../../support/wording.js';

const FILES_SHOWN = 20;

export function fileLine(file: FileSummary, showsPart: boolean): string {
  const counts = [
    counted(file.facts, 'fact'),
    ...someOf([
      [file.falseFacts, 'false fact'],
      [file.attributes, 'literal value'],
      [file.skippedLines, 'skipped line'],
    ]),
    ...(file.setAside ? [`${whole(file.setAside)} set aside for their low confidence`] : []),
  ];
  return oneLine(
    `${file.file}${showsPart ? ` (${file.part})` : ''}: ${counts.join(', ')}; ${[file.format, file.encoding, ...file.notes].join('; ')}`,
  );
}

export function someOf(counts: [number, string][]): string[] {
  return counts.filter(([count]) => count > 0).map(([count, noun]) => counted(count, noun));
}

export function loadSummary(dataset: Dataset): string {
  const { names, train, falseFacts, files, leftOut, attributes, dataPackage, tables } = dataset.content;
  const facts = dataset.graph(names, ...PARTS).factCount;
  const totals = [
    counted(facts, 'fact'),
    counted(names.entities.size, 'entity', 'entities'),
    counted(names.relations.size, 'relation'),
    ...someOf([
      [falseFacts.size, 'false fact'],
      [attributes.texts.length, 'literal value'],
    ]),
  ];
  const setAside = files.reduce((sum, file) => sum + (file.setAside ?? 0), 0);
  let example = 0;
  while (example < train.size && standardName(names.relations.name(train.relation(example)))) example++;
  if (example === train.size) example = 0;
  const display = new Display(dataset);
  const { head, relation, tail } =
    train.size > 0
      ? names.fact(train.head(example), train.relation(example), train.tail(example))
      : { head: '', relation: '', tail: '' };
  const isGuessed =
    dataPackage && tables.some(({ isKeyGuessed, columns }) => isKeyGuessed || columns.some((own) => own.isGuessed));
  return [
    `Read ${totals.join(', ')}.`,
    ...files.slice(0, FILES_SHOWN).map((file) => fileLine(file, dataset.hasHeldOut)),
    ...(files.length > FILES_SHOWN
      ? [`… and ${counted(files.length - FILES_SHOWN, 'more file')}, which "lacuna stats" lists`]
      : []),
    ...(head
      ? [
          `For example: head ${excerpt(display.entity(head))}, relation ${excerpt(display.relation(relation))}, tail ${excerpt(display.entity(tail))}`,
        ]
      : []),
    ...(setAside > 0
      ? [
          `Set aside ${counted(setAside, 'fact')} with a confidence below --min-fact-confidence, as candidates and not as evidence.`,
        ]
      : []),
    ...(leftOut.length > 0 ? [`Left out: ${listed(leftOut, 10)}`] : []),
    ...(isGuessed
      ? [
          `To change the keys and links, write them with "lacuna convert DATA --out FOLDER/${DATA_PACKAGE}" in the folder of the data, edit that file, and name it too.`,
        ]
      : []),
  ].join('\n  ');
}

const INVISIBLE: [RegExp, string, string][] = [
  [/[\u00a0\u2007\u202f]/g, ' ', 'a no-break space'],
  [/[\u2000-\u200a\u3000]/g, ' ', 'a space of another width'],
  [/[\u00ad\u200b\u2060\ufeff]/g, '', 'an invisible character'],
];

/** Two names that look alike are two entities, and nobody could see why. */
export function warnOfLookalikes({ content: { names } }: Dataset, progress: Progress): void {
  const twins: string[] = [];
  for (const dictionary of [names.entities, names.relations]) {
    for (let id = 0; id < dictionary.size; id++) {
      const name = dictionary.name(id);
      if (!/[^ -~]/.test(name)) continue;
      const plain = INVISIBLE.reduce((text, [pattern, usual]) => text.replace(pattern, usual), name).normalize();
      if (plain === name || dictionary.find(plain) < 0) continue;
      const [, , cause = 'an accent as a character of its own'] =
        INVISIBLE.find(([pattern]) => name.search(pattern) >= 0) ?? [];
      twins.push(`${excerpt(plain)} (once with ${cause})`);
    }
  }
  if (twins.length > 0)
    progress.warn(
      `These names are spelled in two ways that look alike, and are read as two: ${listed(twins, 3)}. Spell each one way.`,
    );
}
