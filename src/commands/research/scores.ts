import { CalibratedRanker } from '../../completion/calibrated-ranker.js';
import { type Model, requireRanking } from '../../completion/model.js';
import type { EntityScores, Question } from '../../completion/questions.js';
import { corrected, type Decision, idsOf, spelled } from '../../completion/review/decisions.js';
import { Verdicts } from '../../completion/review/verdicts.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { FactList } from '../../graph/fact-list.js';
import type { Fact } from '../../graph/vocabulary.js';
import { PROBABILITY } from '../../optimize/options.js';
import { COMMON } from '../../parallel/options.js';
import { RERANKING } from '../../ranker/options.js';
import { type Options, settle } from '../../support/options.js';
import { counted, listed } from '../../support/wording.js';
import { stagesOf } from '../engine-choice.js';
import { answererOf } from '../runtime/answerers.js';
import { withContext } from '../runtime/context.js';

export const SCORE_OPTIONS = { ...PROBABILITY, ...RERANKING, threads: COMMON.threads };

export type ScoreOptions = Options<typeof SCORE_OPTIONS> & {
  /** As for `complete`. */
  decisions?: readonly Decision[];
};

/** A fact with a name that the data lacks has no figures. */
export interface FactScore extends Fact {
  probability?: number;
  /** The sum of the two raw scores below. */
  score?: number;
  /** The tail's as the answer for the head, and the head's for the tail. */
  tailScore?: number;
  headScore?: number;
  /** As `evaluate` ranks: with the other known answers filtered out, and a tie at its mean. */
  tailRank?: number;
  headRank?: number;
  /** Whether it is a training fact. If so, it is scored as if it were not. */
  recorded?: boolean;
}

/** Scores given facts, on all threads, and returns them in their order. The training facts are the evidence. */
export async function scoreFacts(
  given: Dataset,
  model: Model,
  facts: Iterable<Fact>,
  { decisions, ...options }: ScoreOptions = {},
): Promise<FactScore[]> {
  const { completeness } = settle(SCORE_OPTIONS, options);
  const ranking = requireRanking(stagesOf(model, options), 'predict');
  const { dataset, onOffers } = corrected(given, decisions, options.progress);
  const [{ names }, unknown] = [dataset.content, new Set<string>()];
  const all = Array.from(facts, ({ head, relation, tail }) => spelled(names, { head, relation, tail }, unknown));
  const ids = all.map((fact) => idsOf(names, fact));
  if (unknown.size > 0)
    options.progress?.warn(
      `The data has no ${listed([...unknown])}, so ${counted(ids.filter((own) => !own).length, 'fact gets', 'facts get')} no score.`,
    );
  return withContext(options, async (context) => {
    const ranker = new CalibratedRanker(dataset, ranking, context, { completeness });
    await ranker.calibrate();
    const verdicts = new Verdicts(ranker, ranker.names.fork(), onOffers, {
      seed: Number(model.settings.seed),
      minProbability: 0,
    });
    const scored = await ranker.scoreAll(
      new FactList(Int32Array.from(ids.flatMap((own) => own ?? []))),
      dataset.graph(ranker.names, ...PARTS),
    );
    let next = 0;
    return all.map((fact, i) => {
      if (!ids[i]) return fact;
      const own = scored[next++];
      const {
        score,
        scores: [tailScore, headScore],
        ranks: [tailRank, headRank],
      } = own;
      return {
        ...fact,
        probability: verdicts.probabilityOf(own, completeness),
        score,
        tailScore,
        headScore,
        tailRank,
        headRank,
        recorded: ranker.evidence.has(...own.fact),
      };
    });
  });
}

/** The raw scores of all entities for one question, as one typed array. Nothing is filtered out. */
export function scoreEntities(
  dataset: Dataset,
  model: Model,
  question: Question,
  options: Options<typeof RERANKING> = {},
): EntityScores {
  settle(RERANKING, options);
  return answererOf(dataset, stagesOf(model, options), 'scoreEntities', options).scores(question);
}
