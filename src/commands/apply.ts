import { planEdits } from '../data/changing/edit-plan.js';
import { isAcross, linkFile } from '../data/changing/links.js';
import { endingOf, kindOfOutput, outputsOf } from '../data/changing/outputs.js';
import { type LoadOptions, readData } from '../data/load.js';
import { INPUT } from '../data/options.js';
import { loadChangeList } from '../data/saved-files.js';
import { type Conflict, describeChange, type DroppedValue, type GivenChange } from '../formats/changes/given-change.js';
import type { LiteralStatement } from '../formats/fact-sink.js';
import { checkGraphName, requireTable, WRITING } from '../formats/fact-writer.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { RDF_ENDINGS } from '../formats/rdf/rdf-writer.js';
import { keyOfChange } from '../graph/change.js';
import { InputError, oneLine } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type OptionGroup, type Options, pick, settle } from '../support/options.js';
import { counted } from '../support/wording.js';

export const APPLYING = {
  minProbability: {
    type: 'number',
    default: 0.5,
    min: 0,
    max: 1,
    help: 'Where there are no verdicts, the least probability of a change',
  },
  undo: { type: 'file', help: 'Also write the changes that reverse these: .csv, .tsv, .sql or .ru' },
  skipConflicts: {
    type: 'flag',
    default: false,
    help: 'Leave out the changes that conflict or no longer fit, and make the others',
  },
  link: {
    type: 'flag',
    default: false,
    help: 'Keep both records of each merge, and write only their keys (.csv) or owl:sameAs',
  },
  dialect: {
    type: 'choice',
    choices: ['postgresql', 'mysql', 'sqlite'],
    otherwise: "the source's",
    help: 'The dialect of a .sql file',
  },
  intoGraph: WRITING.intoGraph,
  force: { type: 'flag', default: false, help: 'Replace files in the output folder' },
} as const satisfies OptionGroup;

export type ApplyOptions = Options<typeof APPLYING> & LoadOptions;

/** What `apply` did. */
export interface Applied {
  applied: number;
  /** Changes that the data showed already. */
  already: number;
  /** Changes that were not accepted, or not probable enough. */
  passedOver: number;
  /** Those that were left out under `skipConflicts`. */
  conflicts: Conflict[];
  files: string[];
  /** The values of merged records that differ from those that were kept. The changes of `undo` restore them. */
  dropped: DroppedValue[];
}

const CONFLICTS_SHOWN = 50;

/**
 * Makes changes in a copy of the data, or writes them as SQL or SPARQL, as the ending of `out` says. The data itself is never
 * written to. `changes` is a file of changes or of decisions, or a list.
 */
export async function apply(
  source: string | readonly string[],
  changes: string | readonly GivenChange[],
  out: string,
  options: ApplyOptions = {},
): Promise<Applied> {
  const { credentials, progress, ...rest } = options;
  const settings = settle({ ...APPLYING, ...INPUT }, rest);
  const { undo } = settings;
  const [operands, file] = [
    typeof source === 'string' ? [source] : [...source],
    typeof changes === 'string' ? changes : undefined,
  ];
  const warn = (message: string): void => progress?.warn(message);
  if (undo !== undefined && !['sql', 'ru'].includes(endingOf(undo))) requireTable(undo, 'changes');
  if (undo === out) throw new InputError('--undo and --out name one file', 'Give each its own.', { file: out });
  checkGraphName(settings.intoGraph);
  const list =
    typeof changes === 'string'
      ? await loadChangeList(changes, warn)
      : { changes, isReviewed: changes.some(({ verdict }) => verdict) };
  if (list.isReviewed) warnOfIdle(options, ['minProbability'], 'the changes have verdicts');
  if (![out, undo ?? ''].some((path) => endingOf(path) === 'sql'))
    warnOfIdle(options, ['dialect'], 'no SQL is written');
  const all = list.isReviewed
    ? [...new Map(list.changes.map((own) => [keyOfChange(own), own])).values()]
    : list.changes;
  // Rejecting a fact that the data has says that it is wrong.
  const taken = all.filter(({ verdict, action = 'add', probability = 1 }) =>
    list.isReviewed
      ? verdict === 'accept' || (verdict === 'reject' && action === 'add')
      : probability >= settings.minProbability,
  );

  const literals: LiteralStatement[] = [];
  const reading = { ...pick(INPUT, options), credentials, progress };
  const data = await readData(
    operands,
    {
      ...reading,
      isForRecords: taken.some(({ cell, action }) => cell ?? action === 'merge'),
      skipsCells: !RDF_ENDINGS.includes(endingOf(out)),
    },
    literals,
  );
  if (settings.link || (taken.length > 0 && taken.every((own) => isAcross(own, data.dataset)))) {
    const merges = taken.filter(({ action }) => action === 'merge');
    warnOfIdle(options, ['undo'], 'records that are only paired stay as they are');
    checkOutputs([out], [...data.dataset.content.paths, file]);
    await writeFiles(linkFile(out, merges, data.dataset, settings.intoGraph));
    return {
      applied: merges.length,
      already: 0,
      passedOver: all.length - merges.length,
      conflicts: [],
      dropped: [],
      files: [out],
    };
  }
  const kind = kindOfOutput(out, operands, data);
  if (kind !== 'ru' && !/^(nq|trig)$/.test(endingOf(out)))
    warnOfIdle(options, ['intoGraph'], 'the output has no named graphs');
  const plan = await planEdits(data, literals, taken, kind === 'ru' || kind === 'graph');
  const { applied, already, conflicts, dropped } = plan.outcome;
  conflicts.sort((a, b) => (a.change.line ?? 0) - (b.change.line ?? 0));
  if (conflicts.length > 0 && !settings.skipConflicts)
    throw new InputError(
      `nothing is written, since ${counted(conflicts.length, 'change conflicts or no longer fits', 'changes conflict or no longer fit')}:\n${conflictLines(conflicts)}`,
      '\nCorrect them, or pass --skip-conflicts to make the others.',
      { file },
    );
  if (conflicts.length > 0) warn(`Left out ${counted(conflicts.length, 'change')}:\n${conflictLines(conflicts)}.`);
  const files = await outputsOf(kind, operands, { ...data, literals }, plan, { ...settings, out }, warn);
  const paths = files.map(({ path }) => path);
  checkOutputs(paths, [...data.dataset.content.paths, file]);
  await writeFiles(...files);
  return {
    applied,
    already,
    passedOver: all.length - applied - already - conflicts.length,
    conflicts,
    dropped,
    files: paths,
  };
}

function conflictLines(conflicts: Conflict[]): string {
  const lines = conflicts.map(({ change, problem }) =>
    oneLine(`  ${change.line ? `line ${change.line}: ` : ''}${describeChange(change)}: ${problem}`),
  );
  const more = lines.length - CONFLICTS_SHOWN;
  return [
    ...lines.slice(0, CONFLICTS_SHOWN),
    ...(more > 0 ? [`  … and ${counted(more, 'other')}, which --skip-conflicts --json lists`] : []),
  ].join('\n');
}
