// The commands that use a model to find facts, or to question them.
import { audit, AUDIT_OPTIONS } from '../commands/audit.js';
import { complete, COMPLETE_OPTIONS } from '../commands/complete.js';
import { scorerOf } from '../commands/engine-choice.js';
import { explain, EXPLAIN_OPTIONS } from '../commands/explain.js';
import { FILES, RUNNING } from '../commands/options.js';
import { predict, PREDICT_OPTIONS } from '../commands/predict.js';
import type { Prediction } from '../completion/result.js';
import { INPUT } from '../data/options.js';
import { loadBaseline, loadModel } from '../data/saved-files.js';
import {
  checkWriting,
  factFile,
  requireTable,
  WRITING,
  writingOf,
  WRITTEN,
  writtenFormat,
} from '../formats/fact-writer.js';
import { writeFiles } from '../formats/output.js';
import { INFERRED_GRAPH } from '../formats/rdf/rdf-writer.js';
import { readNames, readQuestions } from '../formats/tables/questions.js';
import { COMMON } from '../parallel/options.js';
import { Display } from '../rules/display.js';
import { InputError } from '../support/errors.js';
import { warnOfIdle } from '../support/idle-options.js';
import { pick } from '../support/options.js';
import { command } from './command.js';
import { auditText, completionText, explanationText, predictionText } from './completion-text.js';
import { scoreFile } from './score-file.js';
import { checkpointOf, loadInputs } from './inputs.js';

/** 1 is a failure of ours, and 2 is bad input. */
const AUDIT_FAILED = 3;

const ENDS = {
  head: { type: 'text', help: 'The head entity: its name, prefixed name or IRI' },
  relation: { type: 'text', help: 'The relation' },
  tail: { type: 'text', help: 'The tail entity' },
} as const;

export const completeCommand = command({
  name: 'complete',
  operands: 'DATA',
  summary: 'Find the probable facts that the graph lacks, within its schema',
  example: 'lacuna complete graph.ttl --out new-facts.ttl',
  options: {
    out: { type: 'file', help: `File for the new facts: ${WRITTEN}` },
    model: FILES.optionalModel,
    constraints: RUNNING.constraints,
    decisions: RUNNING.decisions,
    reify: {
      type: 'flag',
      default: false,
      help: 'In RDF, also write each fact as an rdf:Statement with its probability',
    },
    ...WRITING,
    settings: FILES.settings,
    ...COMPLETE_OPTIONS,
    ...INPUT,
  },
  required: ['out'],
  async run(operands, options, progress) {
    const { out, reify, reasons, literals } = options;
    checkWriting(out, options);
    const { dataset, model, constraints, decisions } = await loadInputs(operands, options, progress);
    const completion = await complete(dataset, {
      ...pick(COMPLETE_OPTIONS, options),
      checkpoint: checkpointOf(options),
      model,
      constraints,
      decisions,
      progress,
    });
    const intoGraph = options.intoGraph ?? (['nq', 'trig'].includes(writtenFormat(out)) ? INFERRED_GRAPH : undefined);
    const labelOf = options.labels ? new Display(dataset).label : undefined;
    await writeFiles(
      factFile(out, completion.facts, {
        table: reasons ? 'reasons' : 'probabilities',
        ...writingOf(dataset),
        reify,
        literals,
        intoGraph,
        labelOf,
      }),
    );
    return {
      json: { ...completion, facts: completion.facts.length },
      model: scorerOf(model),
      text: completionText(completion, out, new Display(dataset)),
    };
  },
});

export const predictCommand = command({
  name: 'predict',
  isDeterministic: true,
  operands: 'DATA',
  summary: 'List the likeliest heads, tails or relations that the graph lacks, or score given facts',
  example: 'lacuna predict graph.ttl --model out/model --head :Ada --relation :livesIn',
  options: {
    model: FILES.model,
    ...ENDS,
    queries: { type: 'file', help: 'A table of head, relation and tail, with ? for the end to find in each row' },
    facts: { type: 'file', help: 'Facts to score: each gets its raw score, its probability and its ranks' },
    out: { type: 'file', help: 'With --facts, a .tsv or .csv file for all the figures' },
    candidates: { type: 'file', help: 'The only answers to consider, one on each line' },
    decisions: RUNNING.decisions,
    ...PREDICT_OPTIONS,
    ...COMMON,
    ...INPUT,
  },
  required: ['model'],
  async run(operands, options, progress) {
    const { head, relation, tail, queries: file } = options;
    if (options.facts !== undefined) return scoreFile(operands, { ...options, facts: options.facts }, progress);
    warnOfIdle({ ...options, progress }, ['out'], 'there is no --facts');
    if (file === undefined ? (head ?? tail) === undefined : (head ?? relation ?? tail) !== undefined) {
      throw new InputError(
        'predict needs --head or --tail, or else --queries or --facts',
        `For example: ${this.example}`,
      );
    }
    const questions = file === undefined ? [{ head, relation, tail, line: undefined }] : await readQuestions(file);
    const candidates = options.candidates === undefined ? undefined : await readNames(options.candidates);
    const model = await loadModel(options.model, { progress });
    const { dataset, decisions } = await loadInputs(operands, { ...options, model: undefined }, progress);
    const answers = questions.map(({ line, ...question }): Prediction[] => {
      try {
        return predict(dataset, model, question, {
          ...pick(PREDICT_OPTIONS, options),
          candidates,
          decisions,
          progress,
        });
      } catch (error) {
        throw error instanceof InputError && file && !error.file
          ? new InputError(error.problem, error.remedy, { file, line })
          : error;
      }
    });
    const display = new Display(dataset);
    return {
      json: { predictions: answers.flat() },
      model: model.scorer,
      text: answers.map((own) => predictionText(own, display)).join('\n\n'),
    };
  },
});

export const explainCommand = command({
  name: 'explain',
  isDeterministic: true,
  operands: 'DATA',
  summary: 'Show the rules and facts behind one score',
  example: 'lacuna explain graph.ttl --model out/model --head :Ada --relation :livesIn --tail :Oslo',
  options: { model: FILES.model, ...ENDS, decisions: RUNNING.decisions, ...EXPLAIN_OPTIONS, ...COMMON, ...INPUT },
  required: ['model', 'head', 'relation', 'tail'],
  async run(operands, options, progress) {
    const model = await loadModel(options.model, { progress });
    const { dataset, decisions } = await loadInputs(operands, { ...options, model: undefined }, progress);
    const json = explain(dataset, model, options, { ...pick(EXPLAIN_OPTIONS, options), decisions, progress });
    return { json, model: model.scorer, text: explanationText(json, new Display(dataset)) };
  },
});

export const auditCommand = command({
  name: 'audit',
  operands: 'DATA',
  summary: 'List the facts and cells that look wrong or break a constraint, and fail a build on them',
  example: 'lacuna audit graph.ttl --top 20',
  options: {
    out: { type: 'file', help: 'Also write the suspects to a .tsv or .csv file; with --fail-on, all findings' },
    model: FILES.optionalModel,
    constraints: RUNNING.constraints,
    decisions: RUNNING.decisions,
    baseline: { type: 'file', help: 'Findings to excuse, as --out or --json gave them earlier' },
    settings: FILES.settings,
    ...AUDIT_OPTIONS,
    ...INPUT,
  },
  required: [],
  async run(operands, options, progress) {
    const { out } = options;
    if (out !== undefined) requireTable(out, 'suspects');
    const { dataset, model, constraints, decisions } = await loadInputs(operands, options, progress);
    const baseline = options.baseline === undefined ? undefined : await loadBaseline(options.baseline, { progress });
    const json = await audit(dataset, {
      baseline,
      ...pick(AUDIT_OPTIONS, options),
      checkpoint: checkpointOf(options),
      model,
      constraints,
      decisions,
      progress,
    });
    const breaking = (options.failOn ? json.violations : []).flatMap(({ constraint, facts }) =>
      facts.map((fact) => ({ ...fact, support: 0, reason: `breaks "${constraint}"` })),
    );
    const rows = [...json.suspects, ...breaking].map((suspect) => ({ ...suspect, probability: suspect.support }));
    if (out !== undefined) await writeFiles(factFile(out, rows, { table: 'reasons', figure: 'support' }));
    return {
      json,
      model: scorerOf(model),
      text: auditText(json, new Display(dataset)),
      ...(json.failures && { status: AUDIT_FAILED }),
    };
  },
});
