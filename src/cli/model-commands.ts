// The commands that make a model.
import { join } from 'node:path';
import { learnsProgram, namesProgram, presetOfOutput, PROGRAM_ONLY, scorerOf } from '../commands/engine-choice.js';
import { learn } from '../commands/learn.js';
import { mine, MINE_OPTIONS } from '../commands/mine.js';
import { FILES, LEARN_OPTIONS, RUNNING } from '../commands/options.js';
import { run, RUN_OPTIONS } from '../commands/run.js';
import { tune, TUNE_OPTIONS } from '../commands/tune.js';
import { INPUT } from '../data/options.js';
import { loadProgram } from '../data/program-files.js';
import { saveModel, saveRules } from '../data/saved-files.js';
import { modelPaths } from '../formats/models/model-folder.js';
import { checkFolderFiles, FORCING, writeFolderFiles } from '../formats/output-folder.js';
import { jsonFile } from '../formats/output.js';
import { isProgram } from '../mln/language/formula.js';
import { Display } from '../rules/display.js';
import { warnOfIdle } from '../support/idle-options.js';
import { pick } from '../support/options.js';
import { counted } from '../support/wording.js';
import { flagsOf } from './arguments.js';
import { command } from './command.js';
import { assumptionText, outlookText } from './completion-text.js';
import { checkpointOf, loadData } from './inputs.js';
import { learnProgramCommand } from './program-commands.js';
import { evaluationText, searchText, shellWord, table, trialRows } from './text.js';

export const runCommand = command({
  name: 'run',
  operands: 'DATA',
  summary: 'Mine rules, learn their weights, complete the graph and evaluate',
  example: 'lacuna run graph.tsv --out out',
  options: { out: { type: 'file', help: 'Folder to write to' }, settings: FILES.settings, ...RUN_OPTIONS, ...INPUT },
  required: ['out'],
  async run(operands, options, progress) {
    const dataset = await loadData(operands, options, progress);
    const json = await run(dataset, options.out, { ...pick(RUN_OPTIONS, options), progress });
    const { completion } = json;
    const facts = completion ? `, ${counted(completion.facts, 'new fact')}` : '';
    const wrote = `Wrote the ${json.model} model of ${counted(json.rules, 'rule')}${facts} and the metrics to ${options.out}. Open ${join(options.out, 'report.html')}.`;
    const search = completion?.search && completion.completeness === undefined ? [searchText(completion.search)] : [];
    return {
      json,
      model: json.model,
      text: [
        evaluationText(json),
        ...search,
        ...outlookText(completion ?? {}, new Display(dataset)),
        ...assumptionText(completion ?? {}),
        wrote,
        ...(completion && json.model === 'ranking'
          ? [`To review the new facts: ${reviewCommand(operands, options)}`]
          : []),
      ].join('\n'),
    };
  },
});

/** It repeats the flags that say what the graph is. Under npm, `lacuna` may not be on the user's own path. */
function reviewCommand(operands: string[], options: { out: string }): string {
  const { decisions, constraints } = RUN_OPTIONS;
  const flags = flagsOf(pick({ ...INPUT, decisions, constraints }, options));
  const program = process.env.npm_lifecycle_event ? ['npx', 'lacuna'] : ['lacuna'];
  return [...program, 'serve', ...operands, ...flags, '--model', join(options.out, 'model')].map(shellWord).join(' ');
}

export const mineCommand = command({
  name: 'mine',
  operands: 'DATA',
  summary: 'Find closed rules and their confidences, as AMIE does',
  example: 'lacuna mine graph.tsv --out mined.rules',
  options: {
    out: { type: 'file', help: 'File to write the rules to' },
    format: { type: 'choice', choices: ['lacuna', 'amie', 'anyburl'], default: 'lacuna', help: 'How to write them' },
    ...MINE_OPTIONS,
    ...INPUT,
  },
  required: ['out'],
  async run(operands, options, progress) {
    const dataset = await loadData(operands, options, progress, [options.out]);
    const ruleSet = await mine(dataset, {
      ...pick(MINE_OPTIONS, options),
      checkpoint: checkpointOf(options),
      progress,
    });
    await saveRules(ruleSet, options.out, options.format);
    const rules = ruleSet.rules.length;
    return { json: { rules }, text: `Wrote ${counted(rules, 'rule')} to ${options.out}.` };
  },
});

export const learnCommand = command({
  name: 'learn',
  operands: 'DATA',
  summary: 'Learn weights for given or mined rules',
  example: 'lacuna learn graph.tsv --rules my.rules --out model',
  options: {
    out: { type: 'file', help: 'Model folder to write; or, if it ends in .mln, a file of weighted rules for infer' },
    rules: RUNNING.rules,
    settings: FILES.settings,
    ...FORCING,
    ...LEARN_OPTIONS,
    ...PROGRAM_ONLY,
    ...INPUT,
  },
  required: ['out'],
  letters: { i: 'rules', t: 'train', o: 'out', q: 'query' },
  async run(operands, options, progress) {
    const { out } = options;
    const isWeighted = namesProgram(out);
    const given = options.rules === undefined ? undefined : await loadProgram(options.rules, { progress });
    if ((await learnsProgram(given, operands, options)) && given)
      return learnProgramCommand(operands, given, options, progress);
    const ruleSet = given && !isProgram(given) ? given : undefined;
    const dataset = await loadData(operands, options, progress, isWeighted ? [out] : modelPaths(out), [
      options.rules,
      options.info,
    ]);
    if (!isWeighted) checkFolderFiles(modelPaths(out), modelPaths(out).slice(0, 2), options);
    const model = await learn(dataset, {
      ...presetOfOutput(out),
      ...pick(LEARN_OPTIONS, options),
      checkpoint: checkpointOf(options),
      rules: ruleSet,
      progress,
    });
    if (isWeighted && options.method !== 'vp')
      warnOfIdle(
        { ...options, progress },
        ['flips', 'noise', 'restarts', 'timeLimit', 'maxFactsPerRelation'],
        'a file of rules keeps no settings; give it to infer',
      );
    await (isWeighted ? saveRules(model.rules, out) : saveModel(model, out, { force: options.force, progress }));
    const rules = model.rules.rules.length;
    const dropped = ruleSet && model.scorer === 'mln4kb' ? ruleSet.rules.length - rules : 0;
    const text = `Wrote ${counted(rules, 'weighted rule')} of the ${model.scorer} model to ${out}${dropped > 0 ? `; ${dropped} more fell to zero` : ''}.`;
    return { json: { rules, dropped, learningCurve: model.learningCurve }, text, model: model.scorer };
  },
});

export const tuneCommand = command({
  name: 'tune',
  operands: 'DATA',
  summary: 'Search the settings on the validation facts',
  example: 'lacuna tune benchmark --out tuned && lacuna run benchmark --settings tuned/settings.json --out out',
  options: { out: { type: 'file', help: 'Folder to write to' }, ...TUNE_OPTIONS, ...FORCING, ...INPUT },
  required: ['out'],
  async run(operands, options, progress) {
    const [settingsPath, trialsPath] = ['settings.json', 'trials.tsv'].map((name) => join(options.out, name));
    const dataset = await loadData(operands, options, progress, [settingsPath, trialsPath]);
    checkFolderFiles([settingsPath, trialsPath], [settingsPath, trialsPath], options);
    const json = await tune(dataset, {
      ...pick(TUNE_OPTIONS, options),
      checkpoint: options.checkpoint ?? join(options.out, 'checkpoint'),
      progress,
    });
    const rows = trialRows(json);
    await writeFolderFiles(
      [
        jsonFile(settingsPath, json.best.settings),
        { path: trialsPath, content: rows.map((row) => `${row.join('\t')}\n`) },
      ],
      { force: options.force, progress },
    );
    return {
      json,
      model: scorerOf(),
      text: `${table(rows)}\n\nTrial ${json.trials.indexOf(json.best) + 1} is kept. Use it with --settings ${settingsPath}.`,
    };
  },
});
