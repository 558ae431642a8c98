// The commands that say what a graph lacks and what it never does, without a model.
import { constraints, CONSTRAINTS_OPTIONS } from '../commands/constraints.js';
import { gaps, GAPS_OPTIONS } from '../commands/gaps.js';
import { RUNNING } from '../commands/options.js';
import { INPUT } from '../data/options.js';
import { formatProbability, requireTable } from '../formats/fact-writer.js';
import { writeFiles } from '../formats/output.js';
import { constraintFile } from '../formats/rules/constraint-file.js';
import { tableLines } from '../formats/tables/table-writer.js';
import { Display } from '../rules/display.js';
import { formatFormula } from '../rules/rule-text.js';
import { groupBy } from '../support/lists.js';
import { pick } from '../support/options.js';
import { counted, whole } from '../support/wording.js';
import { command } from './command.js';
import { loadData, loadInputs } from './inputs.js';
import { table } from './text.js';

const SHOWN = 15;

export const gapsCommand = command({
  name: 'gaps',
  operands: 'DATA',
  summary: 'List the entities that probably lack a relation, even where no answer can be named',
  example: 'lacuna gaps graph.ttl --out gaps.tsv',
  options: {
    out: { type: 'file', help: 'Table to write the gaps to: .tsv or .csv' },
    decisions: RUNNING.decisions,
    constraints: { type: 'file', help: 'SHACL shapes, whose sh:minCount makes a gap certain' },
    ...GAPS_OPTIONS,
    ...INPUT,
  },
  required: [],
  async run(operands, options, progress) {
    const { out } = options;
    if (out !== undefined) requireTable(out, 'gaps');
    const { dataset, decisions, constraints: shapes } = await loadInputs(operands, options, progress);
    const found = gaps(dataset, { ...pick(GAPS_OPTIONS, options), decisions, constraints: shapes, progress });
    const rows = found.map(({ entity, relation, side, probability, reason }) => [
      entity,
      relation,
      side,
      formatProbability(probability),
      reason,
    ]);
    if (out !== undefined)
      await writeFiles({
        path: out,
        content: tableLines(out, [['entity', 'relation', 'side', 'probability', 'reason'], ...rows]),
      });
    const display = new Display(dataset);
    const kinds = [...groupBy(found, ({ relation, side }) => `${side} ${relation}`).values()].sort(
      (a, b) => b.length - a.length,
    );
    const summary = kinds
      .slice(0, SHOWN)
      .map((all) => [
        whole(all.length),
        display.relation(all[0].relation),
        all[0].side,
        `${display.entity(all[0].entity)}: ${all[0].reason}`,
      ]);
    const ending = `Found ${counted(found.length, 'gap')}${out === undefined ? '. --out writes them all' : `, and wrote them to ${out}`}.`;
    return {
      json: { gaps: found },
      text: [
        ...(found.length > 0 ? [table([['gaps', 'relation', 'missing end', 'for example'], ...summary])] : []),
        ending,
      ].join('\n\n'),
    };
  },
});

export const constraintsCommand = command({
  name: 'constraints',
  operands: 'DATA',
  summary: 'Write what never happens in this graph, as rules to edit and pass back',
  example: 'lacuna constraints graph.ttl --out learned.rules',
  options: {
    out: { type: 'file', help: 'File to write: rules, or SHACL if it ends in .ttl' },
    ...CONSTRAINTS_OPTIONS,
    ...INPUT,
  },
  required: ['out'],
  async run(operands, options, progress) {
    const dataset = await loadData(operands, options, progress, [options.out]);
    const { rules } = constraints(dataset, { ...pick(CONSTRAINTS_OPTIONS, options), progress });
    await writeFiles(constraintFile(options.out, rules, dataset.content));
    const rows = rules.map((rule) => ({
      constraint: rule.origin,
      rule: formatFormula(rule),
      weight: rule.weight,
      holds: rule.support ?? 0,
      cases: rule.bodySize ?? 0,
    }));
    const shown = rows
      .toSorted((a, b) => b.cases - a.cases)
      .slice(0, SHOWN)
      .map(({ holds, cases, constraint }) => [whole(holds), whole(cases), constraint]);
    const ending = `Wrote ${counted(rules.length, 'constraint')} to ${options.out}.`;
    return {
      json: { constraints: rows },
      text: [...(rows.length > 0 ? [table([['holds', 'cases', 'constraint'], ...shown])] : []), ending].join('\n\n'),
    };
  },
});
