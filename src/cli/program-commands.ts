// The commands for weighted rules and Markov logic programs.
import { basename } from 'node:path';
import { count } from '../commands/programs/count.js';
import { crossValidate } from '../commands/programs/cross-validate.js';
import { namesProgram, readsGraph } from '../commands/engine-choice.js';
import { infer } from '../commands/infer.js';
import { learnProgram } from '../commands/programs/learn-program.js';
import { withQueryRead } from '../commands/runtime/option-files.js';
import { INPUT } from '../data/options.js';
import { loadEvidence, loadProgram, saveProgram } from '../data/program-files.js';
import { atomFile, writtenFormat } from '../formats/fact-writer.js';
import { FORCING } from '../formats/output-folder.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import type { Evidence } from '../mln/language/evidence.js';
import { isProgram, type Program } from '../mln/language/formula.js';
import { COUNT_OPTIONS, INFER_OPTIONS, LEARN_PROGRAM_OPTIONS } from '../mln/options.js';
import type { RuleSet } from '../rules/rule.js';
import { InputError } from '../support/errors.js';
import { flagOf, pick } from '../support/options.js';
import type { Progress } from '../support/progress.js';
import { counted } from '../support/wording.js';
import { command, type Outcome } from './command.js';
import { checkpointOf, loadData, readingOf } from './inputs.js';
import { APPROXIMATE, countText, crossValidationText, inferenceText } from './program-text.js';

const RULES = { type: 'file', help: 'Weighted rules, or an Alchemy or Tuffy program' } as const;
const EVIDENCE = { type: 'list', help: 'More files of evidence, as in DATA' } as const;

export const inferCommand = command({
  name: 'infer',
  operands: '[DATA]',
  summary: 'Find the most probable world, or the probability of each atom, under weighted rules',
  example: 'lacuna infer evidence.db --rules smokers.mln --task marginal --query Cancer --out result.db',
  options: {
    rules: RULES,
    out: { type: 'file', help: 'File for the atoms: .db, .tsv, .csv, .nt or .ttl' },
    evidence: EVIDENCE,
    ...INFER_OPTIONS,
    ...INPUT,
  },
  required: ['rules', 'out'],
  letters: { i: 'rules', e: 'evidence', q: 'query', r: 'out' },
  async run(operands, options, progress) {
    const paths = [...operands, ...(options.evidence ?? [])];
    const rules = await loadProgram(options.rules, { progress });
    const inputs = [options.rules, options.info, ...paths, ...(options.query ?? [])];
    const isGraph = await readsGraph(rules, paths, options.train);
    const format = writtenFormat(options.out, isGraph ? undefined : 'db');
    checkOutputs([options.out], inputs);
    const data = isGraph
      ? await loadData(paths, options, progress, [options.out])
      : await loadEvidence(paths, await readingOf(paths, options, progress));
    const { atoms, ...result } = await infer(data, rules, {
      ...pick(INFER_OPTIONS, options),
      checkpoint: checkpointOf(options),
      progress,
    });
    await writeFiles(
      atomFile(options.out, format, atoms, 'content' in data ? data.content.names.prefixes : data.prefixes),
    );
    if (result.hardViolations > 0)
      progress.warn(
        'Some hard rules are still broken: the evidence contradicts them, or the search needs more --flips.',
      );
    return {
      json: { atoms: atoms.length, ...result },
      text: `${inferenceText(result)}\nWrote ${counted(atoms.length, 'atom')} to ${options.out}.`,
    };
  },
});

export const countCommand = command({
  name: 'count',
  operands: '[DATA]',
  summary: 'Count the satisfied and violated groundings of each formula, unlisted atoms being false',
  example: 'lacuna count evidence.db --rules smokers.mln --partition',
  options: {
    rules: RULES,
    evidence: EVIDENCE,
    polytope: { type: 'file', help: 'Draw the marginal polytope of two formulas in this SVG file' },
    ...COUNT_OPTIONS,
    ...INPUT,
  },
  required: ['rules'],
  letters: { i: 'rules', e: 'evidence' },
  async run(operands, options, progress) {
    const { polytope } = options;
    const paths = [...operands, ...(options.evidence ?? [])];
    checkOutputs([polytope], [options.rules, ...paths]);
    const rules = await loadProgram(options.rules, { progress });
    const soft = (isProgram(rules) ? rules.formulas : rules.rules).flatMap(({ hard }, i) => (hard ? [] : [i]));
    if (polytope && soft.length !== 2)
      throw new InputError(
        `a polytope is drawn for two soft formulas, and there are ${soft.length}`,
        'Use --model-counts for the numbers.',
      );
    const evidence = await loadEvidence(paths, await readingOf(paths, options, progress));
    const json = count(evidence, rules, {
      ...pick(COUNT_OPTIONS, options),
      ...(polytope && { modelCounts: true }),
      progress,
    });
    if (polytope) {
      const { polytopeSvg } = await import('../web/polytope.js');
      await writeFiles({
        path: polytope,
        content: [
          polytopeSvg(
            soft.map((i) => json.formulas[i].formula),
            json.modelCounts ?? [],
          ),
        ],
      });
    }
    return { json, text: countText(json, options.modelCounts === true) };
  },
});

export const crossValidateCommand = command({
  name: 'cross-validate',
  operands: 'DATABASE…',
  summary: "Learn a program's weights with each database left out in turn, and report CLL and AUC",
  example: 'lacuna cross-validate ai.db graphics.db theory.db --rules uw.mln --query advisedBy --report report.html',
  options: {
    rules: RULES,
    report: { type: 'file', help: 'Also write an HTML report with the learning curves' },
    ...LEARN_PROGRAM_OPTIONS,
    ...INPUT,
  },
  required: ['rules'],
  letters: { i: 'rules', q: 'query' },
  async run(operands, options, progress) {
    checkOutputs([options.report], [options.rules, ...operands]);
    const rules = await loadProgram(options.rules, { progress });
    const json = await crossValidate(await loadDatabases(operands, options, progress), rules, {
      ...(await withQueryRead(pick(LEARN_PROGRAM_OPTIONS, options))),
      progress,
    });
    if (options.report) {
      const { learningReport } = await import('../web/learning-report.js');
      await writeFiles({ path: options.report, content: [learningReport(basename(options.rules), json)] });
    }
    return { json, text: crossValidationText(json) };
  },
});

async function loadDatabases(paths: string[], options: object, progress: Progress): Promise<Evidence[]> {
  const { train, ...reading } = await readingOf(paths, options, progress);
  const all = [...paths, ...(train?.split(',') ?? [])];
  const isClear = new Set(all.map((path) => basename(path))).size === all.length;
  return Promise.all(
    all.map(async (path) => ({
      ...(await loadEvidence(path, { ...reading, progress })),
      name: isClear ? basename(path) : path,
    })),
  );
}

/** The part of `learn` that writes a weighted program. */
export async function learnProgramCommand(
  paths: string[],
  rules: Program | RuleSet,
  options: { out: string },
  progress: Progress,
): Promise<Outcome> {
  const { out } = options;
  const unused = Object.keys(options).find(
    (key) => !(key in { ...LEARN_PROGRAM_OPTIONS, ...INPUT, out, rules, settings: '', ...FORCING }),
  );
  if (unused) throw new InputError(`learning a program has no use for --${flagOf(unused)}`, 'Leave it out.');
  if (!namesProgram(out))
    throw new InputError('this method writes a weighted program, not a model folder', 'End --out in .mln.', {
      file: out,
    });
  checkOutputs([out], [rules.file, ...paths]);
  const { program, ...json } = learnProgram(await loadDatabases(paths, options, progress), rules, {
    ...(await withQueryRead(pick(LEARN_PROGRAM_OPTIONS, options))),
    progress,
  });
  await saveProgram(program, out);
  const text = [
    `Method: ${json.method}, ${json.reason.startsWith('as asked') ? '' : 'since '}${json.reason}.`,
    ...(json.approximate ? [APPROXIMATE] : []),
    `Learning has ${json.converged ? '' : 'not '}converged.`,
    `Wrote ${counted(program.formulas.length, 'weighted formula')} to ${out}.`,
  ];
  return { json: { rules: program.formulas.length, ...json }, text: text.join('\n') };
}
