// The commands for an owner's records.
import { apply, APPLYING } from '../commands/apply.js';
import { INPUT } from '../data/options.js';
import { COMMON } from '../parallel/options.js';
import { InputError } from '../support/errors.js';
import { pick } from '../support/options.js';
import { counted, whole } from '../support/wording.js';
import { command } from './command.js';
import { readingOf } from './inputs.js';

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
    const { applied, already, passedOver, conflicts } = json;
    const lines = [
      `Wrote ${counted(applied, 'change')} to ${out}${undo === undefined ? '' : `, and what undoes them to ${undo}`}.`,
      already > 0 && `The data showed ${whole(already)} already.`,
      passedOver > 0 && `Passed over ${whole(passedOver)} as not accepted or not probable enough.`,
      conflicts.length > 0 && `Left out ${counted(conflicts.length, 'change')} in conflict.`,
    ];
    return { json, text: lines.filter(Boolean).join('\n') };
  },
});
