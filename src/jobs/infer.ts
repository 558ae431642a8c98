import type { Program } from '../logic/formula.js';
import type { RuleSet } from '../logic/rule.js';
import { InputError } from '../support/errors.js';
import { silent } from '../support/progress.js';
import { Dataset } from './dataset.js';
import { INFER_OPTIONS, type Inference, type InferOptions, inferProgram, taskOf } from './infer-program.js';
import { findMap } from './map-search.js';
import { type Evidence, evidenceOf, isProgram } from './program-files.js';
import { bindToGraph, checkWeights, withInfoRead } from './bound-rules.js';
import { settle } from './settings.js';

/** Finds the most probable world, or each atom's probability. The training facts of a dataset are its evidence. */
export async function infer(
  data: Dataset | Evidence,
  rules: Program | RuleSet,
  options: InferOptions = {},
): Promise<Inference> {
  const settings = await withInfoRead(settle(INFER_OPTIONS, options));
  const isMap = taskOf(settings) === 'map';
  if (isMap && (settings.redis !== undefined || settings.resume)) {
    throw new InputError(
      `MAP search is one task, and has no use for ${settings.resume ? '--resume' : '--redis'}`,
      'Leave it out, or ask for --task marginal.',
    );
  }
  const isPlainMap =
    isMap && (settings.method ?? 'walksat') === 'walksat' && (settings.engine ?? 'sparse') === 'sparse';
  if (
    !(data instanceof Dataset) ||
    isProgram(rules) ||
    !isPlainMap ||
    rules.rules.some(({ weight = 0 }) => weight < 0)
  ) {
    return inferProgram(data instanceof Dataset ? evidenceOf(data) : data, rules, options);
  }
  // A graph's own index serves the sparse engine as it is, however large.
  const progress = options.progress ?? silent;
  checkWeights(rules);
  const program = bindToGraph(data, data.trainingNames(), rules, settings, progress);
  const { inferred, summary } = findMap(program, settings, progress);
  const atoms: Inference['atoms'] = [];
  inferred.forEach((from, id, to) => {
    const { head, relation, tail } = program.names.fact(from, id, to);
    atoms.push({ predicate: relation, args: program.unary.has(id) ? [head] : [head, tail], probability: 1 });
  });
  return {
    ...summary,
    atoms,
    engine: 'sparse',
    method: 'walksat',
    reason: 'the rules are over a graph, with no negative weight',
    approximate: false,
  };
}
