// Single questions to a model. These are synchronous and run on the calling thread.
import type { Fact } from '../graph/vocabulary.js';
import { Runner } from '../parallel/runner.js';
import { Threads } from '../parallel/threads.js';
import { bestCandidates } from '../scoring/best-candidates.js';
import { probabilityOf } from '../scoring/calibration.js';
import type { Model } from '../scoring/model.js';
import { PAIR_WIDTH, View } from '../scoring/pair-scorer.js';
import { InputError } from '../support/errors.js';
import { type Progress, silent } from '../support/progress.js';
import { AppliedRanking, requireRanking } from './applied-ranking.js';
import type { Dataset } from './dataset.js';
import { Explainer, type Explanation } from './explainer.js';
import { requireName } from './names.js';
import { PREDICTING, PROBABILITY } from './option-table.js';
import { type Options, settle } from './settings.js';

export const PREDICT_OPTIONS = { ...PREDICTING, ...PROBABILITY };
export type PredictOptions = Options<typeof PREDICT_OPTIONS>;
export type ExplainOptions = Options<typeof PROBABILITY>;

/** A relation and one end of a fact. */
export interface Question {
  head?: string;
  relation: string;
  tail?: string;
}

export interface Prediction extends Fact {
  probability: number;
  /** The main reason in one line, on request. */
  reason?: string;
}

const prepared = new WeakMap<Model, WeakMap<Dataset, Explainer>>();

/** The first question indexes the graph and binds the model, and later ones reuse both. */
function explainerOf(dataset: Dataset, model: Model, purpose: string, progress: Progress = silent): Explainer {
  const byDataset = prepared.get(model) ?? new WeakMap<Dataset, Explainer>();
  const context = { runner: new Runner(new Threads(1), silent), progress };
  const explainer =
    byDataset.get(dataset) ?? new Explainer(new AppliedRanking(dataset, requireRanking(model, purpose), context));
  prepared.set(model, byDataset.set(dataset, explainer));
  return explainer;
}

/** The best answers that the training facts lack, by falling probability. Facts marked false are left out. */
export function predict(
  dataset: Dataset,
  model: Model,
  question: Question,
  options: PredictOptions = {},
): Prediction[] {
  const { top, reasons, completeness } = settle(PREDICT_OPTIONS, options);
  const given = question.head ?? question.tail;
  if (given === undefined || (question.head !== undefined && question.tail !== undefined)) {
    throw new InputError(
      'a question has a relation and one end of a fact',
      'Give either the head or the tail. For a whole fact, use explain.',
    );
  }
  const explainer = explainerOf(dataset, model, 'predict', options.progress);
  const { applied, scorer } = explainer;
  const { names, evidence } = applied;
  const side = question.head === undefined ? 1 : 0;
  const [source, relation] = [requireName(names, 'entity', given), requireName(names, 'relation', question.relation)];
  const asked = scorer.use(applied.parts(relation)).ask(side, source);
  const { directed } = scorer.sides[side].model;
  const falseFacts = dataset.graph(names, 'falseFacts');
  const isSettled = (entity: number): boolean =>
    evidence.hasEdge(source, directed, entity) || falseFacts.hasEdge(source, directed, entity);
  const answers = bestCandidates(asked.scores, Math.max(top, FEWEST_WEIGHED), isSettled).map(({ entity }) => entity);

  const views = new Float64Array(answers.length * PAIR_WIDTH);
  answers.forEach((answer, i) => asked.view(answer, views, i * PAIR_WIDTH + side * View.Count));
  const sources = answers.map(() => source);
  const [heads, tails] = side === 0 ? [sources, answers] : [answers, sources];
  scorer.fill(1 - side, [heads, tails], [...answers.keys()], views);
  const scale = applied.scale(relation, completeness);
  return answers
    .map((_, i) => ({ i, probability: probabilityOf(views, i, scale) }))
    .sort((a, b) => b.probability - a.probability)
    .slice(0, top)
    .map(({ i, probability }) => ({
      ...names.fact(heads[i], relation, tails[i]),
      probability,
      ...(reasons && { reason: explainer.reason([heads[i], relation, tails[i]]) }),
    }));
}

/** So that a short list is the start of the usual one. */
const FEWEST_WEIGHED = PREDICTING.top.default;

/** The rules and facts behind one score. */
export function explain(
  dataset: Dataset,
  model: Model,
  { head, relation, tail }: Fact,
  options: ExplainOptions = {},
): Explanation {
  const { completeness } = settle(PROBABILITY, options);
  const explainer = explainerOf(dataset, model, 'explain', options.progress);
  const { names } = explainer.applied;
  return explainer.explain(
    [requireName(names, 'entity', head), requireName(names, 'relation', relation), requireName(names, 'entity', tail)],
    completeness,
  );
}
