import type { Dataset } from '../graph/dataset.js';
import type { FactList } from '../graph/fact-list.js';
import { typeRelationOf } from '../graph/type-relation.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import type { Context } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import { judgeOf, type JudgeSpec } from './calibration/judge-spec.js';
import type { Judge } from './calibration/judge.js';
import { assumedCompleteness, calibrationOf, ceilingsOf } from './calibration/logistic-calibration.js';
import { judgementOf } from './calibration/rehearsed.js';
import type { RankingModel } from './model.js';

/** The default model on a dataset: the ranker's scores, as probabilities. */
export class CalibratedRanker extends AppliedRanker {
  readonly typeRelation: number;
  /** The stated share of the true facts that are recorded. One that was stated in learning stands until another is. */
  readonly stated: number | undefined;

  constructor(
    dataset: Dataset,
    override readonly model: RankingModel,
    context: Context,
    names?: Vocabulary,
    completeness?: number,
  ) {
    super(dataset, model, context, names);
    this.typeRelation = typeRelationOf(this.evidence, this.names);
    this.stated =
      completeness ?? (typeof model.settings.completeness === 'number' ? model.settings.completeness : undefined);
  }

  /** The share of the true facts that the probabilities take the graph to record. */
  get completeness(): number {
    const { calibration } = this.model;
    return (
      this.stated ??
      ('relations' in calibration
        ? calibration.completeness
        : Math.max(assumedCompleteness(calibration), calibration.completeness))
    );
  }

  judgeSpec(relation: number, completeness = this.stated): JudgeSpec {
    const { calibration, relations } = this.model;
    const name = this.names.relations.name(relation);
    if ('relations' in calibration)
      return {
        rehearsed: judgementOf(
          calibration,
          calibration.relations.find((own) => own.relation === name),
          completeness,
        ),
        relation,
      };
    return {
      logistic: {
        ...calibrationOf(calibration, relations.indexOf(name), completeness),
        ceilings: ceilingsOf(this.evidence, relation),
      },
    };
  }

  judge(relation: number, completeness?: number): Judge {
    return judgeOf(this.judgeSpec(relation, completeness), this.evidence, this.typeRelation);
  }

  async probabilities(
    facts: FactList,
    judgeFor = (relation: number): Judge => this.judge(relation),
  ): Promise<Float64Array> {
    const probabilities = new Float64Array(facts.size);
    for (const { relation, positions, features: views } of await this.features(facts)) {
      const judge = judgeFor(relation);
      positions.forEach((i, pair) => (probabilities[i] = judge.probability(views, pair, facts.head(i), facts.tail(i))));
    }
    return probabilities;
  }
}
