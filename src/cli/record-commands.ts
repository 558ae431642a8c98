// The commands for an owner's records.
import { apply, APPLYING } from '../commands/apply.js';
import { fill, FILL_OPTIONS } from '../commands/fill.js';
import { match, MATCH_OPTIONS } from '../commands/match.js';
import { FILES, RUNNING } from '../commands/options.js';
import { repair, REPAIR_OPTIONS } from '../commands/repair.js';
import { saveChanges } from '../data/saved-files.js';
import { requireTable } from '../formats/fact-writer.js';
import { Display } from '../rules/display.js';
import { droppedText, fillText, matchText, repairText } from './change-text.js';
import { INPUT } from '../data/options.js';
import { COMMON } from '../parallel/options.js';
import { InputError } from '../support/errors.js';
import { pick } from '../support/options.js';
import { counted, whole } from '../support/wording.js';
import { command } from './command.js';
import { checkpointOf, loadData, loadInputs, readingOf } from './inputs.js';

const CHANGE_FILES = {
  out: { type: 'file', help: 'File for the changes: .csv or .tsv' },
  decisions: RUNNING.decisions,
} as const;

const CELL_FILES = { ...CHANGE_FILES, model: FILES.optionalModel, constraints: RUNNING.constraints };

export const fillCommand = command({
  name: 'fill',
  operands: 'DATA',
  summary: 'Propose a value or a link for each empty cell that probably lacks one',
  example: 'lacuna fill shop.sql --out changes.csv',
  options: { ...CELL_FILES, ...FILL_OPTIONS, ...INPUT },
  required: [],
  async run(operands, options, progress) {
    const { out } = options;
    if (out !== undefined) requireTable(out, 'changes');
    const { dataset, ...given } = await loadInputs(operands, { ...options, isForRecords: true }, progress);
    const filling = await fill(dataset, {
      ...pick(FILL_OPTIONS, options),
      ...given,
      checkpoint: checkpointOf(options),
      progress,
    });
    if (out !== undefined) await saveChanges(filling.changes, out);
    return { json: filling, text: fillText(filling, out, new Display(dataset)) };
  },
});

export const repairCommand = command({
  name: 'repair',
  operands: 'DATA',
  summary: 'Propose a replacement for each cell or fact that is probably wrong',
  example: 'lacuna repair shop.sql --out changes.csv',
  options: { ...CELL_FILES, ...REPAIR_OPTIONS, ...INPUT },
  required: [],
  async run(operands, options, progress) {
    const { out } = options;
    if (out !== undefined) requireTable(out, 'changes');
    const { dataset, ...given } = await loadInputs(operands, { ...options, isForRecords: true }, progress);
    const repairs = await repair(dataset, {
      ...pick(REPAIR_OPTIONS, options),
      ...given,
      checkpoint: checkpointOf(options),
      progress,
    });
    if (out !== undefined) await saveChanges(repairs.changes, out);
    return { json: repairs, text: repairText(repairs, out, new Display(dataset)) };
  },
});

export const matchCommand = command({
  name: 'match',
  operands: 'DATA [OTHER]',
  summary: 'Find the duplicates in each table or class, or the same things in two sources',
  example: 'lacuna match customers.csv --out merges.csv',
  options: { ...CHANGE_FILES, ...MATCH_OPTIONS, ...INPUT },
  required: [],
  async run(operands, options, progress) {
    const { out } = options;
    if (operands.length > 2)
      throw new InputError('match takes one source or two', 'Put the files of one source in a folder, and name that.');
    if (out !== undefined) requireTable(out, 'changes');
    const reading = { ...options, isForRecords: true as const };
    const { dataset, decisions } = await loadInputs(operands.slice(0, 1), reading, progress);
    const other = operands.length === 2 ? await loadData(operands.slice(1), reading, progress, [out]) : undefined;
    const matches = await match(dataset, {
      ...pick(MATCH_OPTIONS, options),
      other,
      decisions,
      checkpoint: checkpointOf(options),
      progress,
    });
    if (out !== undefined) await saveChanges(matches.changes, out);
    return {
      json: matches,
      text: matchText(
        matches,
        out,
        [dataset, other ?? dataset].map((own) => new Display(own)),
      ),
    };
  },
});

export const applyCommand = command({
  name: 'apply',
  isDeterministic: true,
  operands: 'DATA CHANGES',
  summary: 'Make the accepted changes in a copy of the data, or write them as SQL or SPARQL',
  example: 'lacuna apply shop.sql changes.csv --out changes.sql --undo undo.sql',
  options: {
    out: { type: 'file', help: 'The copy: a file that ends as the input does, or a folder. Or a .sql or .ru file' },
    ...APPLYING,
    ...INPUT,
    ...COMMON,
  },
  required: ['out'],
  async run(operands, options, progress) {
    const [data, changes] = [operands.slice(0, -1), operands.at(-1)];
    if (changes === undefined || (data.length === 0 && options.train === undefined))
      throw new InputError('apply takes DATA and then CHANGES', `For example: ${this.example}`);
    const { out, undo } = options;
    const json = await apply(data, changes, out, {
      ...pick(APPLYING, options),
      ...(await readingOf(data, options, progress)),
    });
    const { applied, already, passedOver, conflicts, dropped } = json;
    const lines = [
      `Wrote ${counted(applied, 'change')} to ${out}${undo === undefined ? '' : `, and what undoes them to ${undo}`}.`,
      already > 0 && `The data showed ${whole(already)} already.`,
      passedOver > 0 && `Passed over ${whole(passedOver)} as not accepted or not probable enough.`,
      conflicts.length > 0 && `Left out ${counted(conflicts.length, 'change')} in conflict.`,
      dropped.length > 0 && droppedText(dropped, undo !== undefined),
    ];
    return { json, text: lines.filter(Boolean).join('\n') };
  },
});
