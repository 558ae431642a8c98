import type { Dataset } from '../graph/dataset.js';
import type { FactList } from '../graph/fact-list.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import type { Context } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import { calibrationOf, ceilingsOf, probabilityOf, type RelationCalibration } from './calibration/calibration.js';
import type { RankingModel } from './model.js';

/** The default model on a dataset: the ranker's scores, as probabilities. */
export class CalibratedRanker extends AppliedRanker {
  private readonly positions: Map<string, number>;

  constructor(
    dataset: Dataset,
    override readonly model: RankingModel,
    context: Context,
    names?: Vocabulary,
  ) {
    super(dataset, model, context, names);
    this.positions = new Map(model.relations.map((name, i) => [name, i]));
  }

  get stated(): number | undefined {
    const { completeness } = this.model.settings;
    return typeof completeness === 'number' ? completeness : undefined;
  }

  /** A completeness that was stated when the model was learned stands until another is. */
  calibration(relation: number, completeness = this.stated): RelationCalibration {
    const position = this.positions.get(this.names.relations.name(relation)) ?? -1;
    return {
      ...calibrationOf(this.model.calibration, position, completeness),
      ceilings: ceilingsOf(this.evidence, relation),
    };
  }

  async probabilities(
    facts: FactList,
    calibrationFor = (relation: number): RelationCalibration => this.calibration(relation),
  ): Promise<Float64Array> {
    const probabilities = new Float64Array(facts.size);
    for (const { relation, positions, views } of await this.views(facts)) {
      const calibration = calibrationFor(relation);
      positions.forEach((position, pair) => (probabilities[position] = probabilityOf(views, pair, calibration)));
    }
    return probabilities;
  }
}
