import { CalibratedRanker } from '../../completion/calibrated-ranker.js';
import { type Model, requireRanking } from '../../completion/model.js';
import { Answerer } from '../../completion/questions.js';
import { corrected, type Decision } from '../../completion/review/decisions.js';
import { Verdicts } from '../../completion/review/verdicts.js';
import type { Dataset } from '../../graph/dataset.js';
import type { Progress } from '../../support/progress.js';
import { inlineContext } from './context.js';

const prepared = new WeakMap<Model, WeakMap<Dataset, { answerer: Answerer; decisions: string }>>();

/** The first question indexes the graph and binds the model, and later ones with the same decisions reuse both. */
export function answererOf(
  given: Dataset,
  model: Model,
  purpose: string,
  { progress, decisions = [] }: { progress?: Progress; decisions?: readonly Decision[] } = {},
): Answerer {
  const [known, key] = [prepared.get(model)?.get(given), JSON.stringify(decisions)];
  if (known?.decisions === key) return known.answerer;
  const { dataset, onOffers } = corrected(given, decisions, progress);
  const ranker = new CalibratedRanker(dataset, requireRanking(model, purpose), inlineContext(progress));
  const answerer = new Answerer(
    new Verdicts(ranker, ranker.names.fork(), onOffers, { seed: Number(model.settings.seed), minProbability: 0 }),
  );
  prepared.set(model, (prepared.get(model) ?? new WeakMap()).set(given, { answerer, decisions: key }));
  return answerer;
}
