import type { Queries, Ranked } from '../evaluation/ranks.js';
import { backward, forward } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import type { Graph } from '../graph/graph.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { rankByRules, viewPairs } from '../parallel/tasks.js';
import { ceilingsOf, probabilityOf, type Scale, scaleOf } from '../scoring/calibration.js';
import type { Model, RankingModel } from '../scoring/model.js';
import { BoundModel } from '../scoring/model-binding.js';
import type { RelationParts } from '../scoring/pair-scorer.js';
import { InputError } from '../support/errors.js';
import { groupBy } from '../support/lists.js';
import type { Context } from './context.js';
import type { Dataset } from './dataset.js';
import { warnOfUnknownNames } from './names.js';

/** Some facts of one relation, by their positions in a list, with the views of each. */
export interface RelationViews {
  relation: number;
  positions: number[];
  views: Float64Array;
}

/** A task scores at most this many pairs, so that one large relation spreads over threads. */
const BATCH_PAIRS = 5000;

export function requireRanking(model: Model, purpose: string): RankingModel {
  if (model.scorer === 'ranking') return model;
  throw new InputError(
    `an mln4kb model gives no probabilities, which ${purpose} needs`,
    'Learn a model without --preset mln4kb, or use "infer" with its rules.txt.',
  );
}

/** The default model, with a dataset's training facts as its evidence. */
export class AppliedRanking {
  readonly bound: BoundModel;
  readonly evidence: Graph;
  readonly constantRules: boolean;
  private readonly positions: Map<string, number>;

  /** `names` is a fork of the dataset's, and gains those that only the model's rules have. */
  constructor(
    readonly dataset: Dataset,
    readonly model: RankingModel,
    private readonly context: Context,
    readonly names: Vocabulary = dataset.content.names.fork(),
  ) {
    warnOfUnknownNames(model.rules, names, context.progress);
    this.bound = new BoundModel(model, names);
    this.evidence = dataset.instanceGraph(names);
    this.constantRules = model.settings.constantRules !== false;
    this.positions = new Map(model.relations.map((name, i) => [name, i]));
  }

  get stated(): number | undefined {
    const { completeness } = this.model.settings;
    return typeof completeness === 'number' ? completeness : undefined;
  }

  parts(relation: number): RelationParts {
    return [this.bound.part(forward(relation)), this.bound.part(backward(relation))];
  }

  /** A completeness that was stated when the model was learned stands until another is. */
  scale(relation: number, completeness = this.stated): Scale {
    const position = this.positions.get(this.names.relations.name(relation)) ?? -1;
    return {
      ...scaleOf(this.model.calibration, position, completeness),
      ceilings: ceilingsOf(this.evidence, relation),
    };
  }

  rank(queries: Queries[], known: Graph, top: number): Promise<Ranked[]> {
    return this.context.runner.run(rankByRules, {
      label: 'Ranking',
      graphs: [this.evidence, known],
      shared: { constantRules: this.constantRules, top },
      inputs: queries.map((batch) => ({ ...batch, model: this.bound.part(batch.directed) })),
      size: ({ sources }) => sources.length,
    });
  }

  /** A recorded fact is scored as if it were not recorded. */
  async views(facts: FactList): Promise<RelationViews[]> {
    const byRelation = groupBy(new Int32Array(facts.size).keys(), (i) => facts.relation(i));
    const batches = [...byRelation].flatMap(([relation, all]) =>
      Array.from({ length: Math.ceil(all.length / BATCH_PAIRS) }, (_, i) => ({
        relation,
        positions: all.slice(i * BATCH_PAIRS, (i + 1) * BATCH_PAIRS),
      })),
    );
    const views = await this.context.runner.run(viewPairs, {
      label: 'Scoring facts',
      graphs: [this.evidence],
      shared: { constantRules: this.constantRules },
      inputs: batches.map(({ relation, positions }) => ({
        parts: this.parts(relation),
        heads: Int32Array.from(positions, (i) => facts.head(i)),
        tails: Int32Array.from(positions, (i) => facts.tail(i)),
      })),
      size: ({ heads }) => heads.length,
    });
    return batches.map((batch, i) => ({ ...batch, views: views[i] }));
  }

  async probabilities(
    facts: FactList,
    scaleFor = (relation: number): Scale => this.scale(relation),
  ): Promise<Float64Array> {
    const probabilities = new Float64Array(facts.size);
    for (const { relation, positions, views } of await this.views(facts)) {
      const scale = scaleFor(relation);
      positions.forEach((position, pair) => (probabilities[position] = probabilityOf(views, pair, scale)));
    }
    return probabilities;
  }
}
