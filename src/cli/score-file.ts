// `predict --facts`.
import { SCORE_OPTIONS, scoreFacts } from '../commands/research/scores.js';
import { load } from '../data/load.js';
import { requireTable } from '../formats/fact-writer.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { figureLines } from '../formats/tables/table-writer.js';
import { PARTS } from '../graph/dataset.js';
import type { Fact } from '../graph/vocabulary.js';
import { falseRows } from '../data/saved-files.js';
import { Display } from '../rules/display.js';
import { warnOfIdle } from '../support/idle-options.js';
import { pick } from '../support/options.js';
import { type Progress, silent } from '../support/progress.js';
import { counted } from '../support/wording.js';
import type { Outcome } from './command.js';
import { loadInputs } from './inputs.js';
import { table } from './text.js';

const IDLE = ['head', 'relation', 'tail', 'queries', 'candidates', 'top', 'type', 'reasons'];

export async function scoreFile(
  operands: string[],
  options: { facts: string; model: string; out?: string },
  progress: Progress,
): Promise<Outcome> {
  const { out } = options;
  if (out !== undefined) requireTable(out, 'scores');
  checkOutputs([out], [options.facts]);
  warnOfIdle({ ...options, progress }, IDLE, '--facts names all that is scored');
  const listed = await load(options.facts, {
    minFactConfidence: 0,
    progress: { ...silent, warn: (message) => progress.warn(message) },
  });
  const marked = Array.from(falseRows(listed), (fact): Fact => ({ ...fact, relation: fact.relation.slice(1) }));
  const facts = [...PARTS.flatMap((part) => [...listed.facts(part)]), ...marked];
  const { dataset, model, decisions } = await loadInputs(operands, options, progress);
  if (!model) throw new Error('The command requires a model.');
  const predictions = await scoreFacts(dataset, model, facts, { ...pick(SCORE_OPTIONS, options), decisions, progress });
  const outcome = { json: { predictions }, model: model.scorer };
  if (out !== undefined) {
    const content = figureLines(out, predictions, [
      'head',
      'relation',
      'tail',
      'probability',
      'score',
      'tailScore',
      'headScore',
      'tailRank',
      'headRank',
      'recorded',
    ]);
    await writeFiles({ path: out, content });
    return { ...outcome, text: `Wrote the scores of ${counted(facts.length, 'fact')} to ${out}.` };
  }
  const display = new Display(dataset);
  const rows = predictions.map((own) => [
    ...[own.probability?.toFixed(3), own.score?.toFixed(2), own.tailRank, own.headRank].map((figure) =>
      String(figure ?? ''),
    ),
    display.fact(own) + (own.recorded ? '  (recorded)' : ''),
  ]);
  return { ...outcome, text: table([['probability', 'score', 'tail rank', 'head rank', 'fact'], ...rows]) };
}
