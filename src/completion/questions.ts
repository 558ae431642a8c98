// Single questions to a model, which are answered on the calling thread.
import { bestCandidates } from '../evaluation/best-candidates.js';
import type { FactIds } from '../graph/fact-list.js';
import { type Fact, requireName } from '../graph/vocabulary.js';
import type { PROBABILITY } from '../optimize/options.js';
import { Explainer } from '../ranker/explain/explainer.js';
import { PAIR_WIDTH, View } from '../ranker/pair-scorer.js';
import type { Contribution } from '../rules/reason.js';
import { InputError } from '../support/errors.js';
import type { Settings } from '../support/options.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import { PREDICTING } from './options.js';
import type { Prediction } from './result.js';

export interface Explanation extends Fact {
  /** The tail's score for the head, plus the head's score for the tail. */
  score: number;
  probability: number;
  /** Whether the graph holds the fact. If so, it is scored as if it did not. */
  recorded: boolean;
  /** By falling size. Their values add up to `score`. */
  contributions: Contribution[];
}

/** A relation and one end of a fact. */
export interface Question {
  head?: string;
  relation: string;
  tail?: string;
}

/** So that a short list is the start of the usual one. */
const FEWEST_WEIGHED = PREDICTING.top.default;

export class Answerer {
  private readonly explainer: Explainer;

  constructor(private readonly applied: CalibratedRanker) {
    this.explainer = new Explainer(applied);
  }

  predict(
    question: Question,
    { top, reasons, completeness }: Settings<typeof PREDICTING & typeof PROBABILITY>,
  ): Prediction[] {
    const given = question.head ?? question.tail;
    if (given === undefined || (question.head !== undefined && question.tail !== undefined)) {
      throw new InputError(
        'a question has a relation and one end of a fact',
        'Give either the head or the tail. For a whole fact, use explain.',
      );
    }
    const { applied, explainer } = this;
    const { scorer } = explainer;
    const { names, evidence } = applied;
    const side = question.head === undefined ? 1 : 0;
    const [source, relation] = [requireName(names, 'entity', given), requireName(names, 'relation', question.relation)];
    const asked = scorer.use(applied.parts(relation)).ask(side, source);
    const { directed } = scorer.sides[side].model;
    const falseFacts = applied.dataset.graph(names, 'falseFacts');
    const isSettled = (entity: number): boolean =>
      evidence.hasEdge(source, directed, entity) || falseFacts.hasEdge(source, directed, entity);
    const answers = bestCandidates(asked.scores, Math.max(top, FEWEST_WEIGHED), isSettled).map(({ entity }) => entity);

    const views = new Float64Array(answers.length * PAIR_WIDTH);
    answers.forEach((answer, i) => asked.view(answer, views, i * PAIR_WIDTH + side * View.Count));
    const sources = answers.map(() => source);
    const [heads, tails] = side === 0 ? [sources, answers] : [answers, sources];
    scorer.fill(1 - side, [heads, tails], [...answers.keys()], views);
    const judge = applied.judge(relation, completeness);
    return answers
      .map((_, i) => ({ i, probability: judge.probability(views, i, heads[i], tails[i]) }))
      .sort((a, b) => b.probability - a.probability)
      .slice(0, top)
      .map(({ i, probability }) => ({
        ...names.fact(heads[i], relation, tails[i]),
        probability,
        ...(reasons && { reason: explainer.reason([heads[i], relation, tails[i]]) }),
      }));
  }

  explain({ head, relation, tail }: Fact, completeness?: number): Explanation {
    const { names } = this.applied;
    const ids: FactIds = [
      requireName(names, 'entity', head),
      requireName(names, 'relation', relation),
      requireName(names, 'entity', tail),
    ];
    const { views, recorded, contributions } = this.explainer.explain(ids);
    const score = views[View.Score] + views[View.Count + View.Score];
    const probability = this.applied.judge(ids[1], completeness).probability(views, 0, ids[0], ids[2]);
    return { ...names.fact(...ids), score, probability, recorded, contributions };
  }
}
