import { CalibratedRanker } from '../../completion/calibrated-ranker.js';
import { type Model, requireRanking } from '../../completion/model.js';
import { Answerer } from '../../completion/questions.js';
import type { Dataset } from '../../graph/dataset.js';
import type { Progress } from '../../support/progress.js';
import { inlineContext } from './context.js';

const prepared = new WeakMap<Model, WeakMap<Dataset, Answerer>>();

/** The first question indexes the graph and binds the model, and later ones reuse both. */
export function answererOf(dataset: Dataset, model: Model, purpose: string, progress?: Progress): Answerer {
  const byDataset = prepared.get(model) ?? new WeakMap<Dataset, Answerer>();
  const answerer =
    byDataset.get(dataset) ??
    new Answerer(new CalibratedRanker(dataset, requireRanking(model, purpose), inlineContext(progress)));
  prepared.set(model, byDataset.set(dataset, answerer));
  return answerer;
}
