import type { Queries, Ranked } from '../evaluation/ranks.js';
import type { Dataset } from '../graph/dataset.js';
import { backward, forward } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import type { Graph } from '../graph/graph.js';
import { parseValueRelation } from '../graph/value-relations.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import type { Context } from '../parallel/runner.js';
import { bindRules } from '../rules/binding.js';
import type { Clause } from '../rules/clause.js';
import { hitRateOf, type RuleCounts } from '../rules/reason.js';
import type { Rule } from '../rules/rule.js';
import { warnOfUnknownNames } from '../rules/unknown-names.js';
import { batchesOf, groupBy } from '../support/lists.js';
import { BATCH_PAIRS, KEPT_COUNTS } from './constants.js';
import { RankerEvidence } from './evidence.js';
import { countsOf } from './explain/rule-counts.js';
import { BoundModel, scoringOf } from './model-binding.js';
import type { RankerModel } from './model.js';
import type { RelationParts } from './pair-scorer.js';
import type { Scoring } from './rule-scorer.js';
import { rankByRules, describePairs } from './tasks.js';

/** Some facts of one relation, by their positions in a list, with the features of each. */
export interface RelationFeatures {
  relation: number;
  positions: number[];
  features: Float64Array;
}

/** The default model, with a dataset's training facts as its evidence. */
export class AppliedRanker {
  readonly bound: BoundModel;
  readonly evidence: Graph;
  readonly scoring: Scoring;
  readonly walked: RankerEvidence;
  private readonly counted = new Map<string, RuleCounts>();

  /** `names` is a fork of the dataset's, and gains those that only the model's rules have. */
  constructor(
    readonly dataset: Dataset,
    readonly model: RankerModel,
    private readonly context: Context,
    readonly names: Vocabulary = dataset.content.names.fork(),
  ) {
    // A model that was learned without these edges must not meet them, or its scores would change.
    const countsOn = model.relations.some((name) => parseValueRelation(name)?.kind === 'next text');
    this.walked = new RankerEvidence(dataset, names, model.settings.values === true, countsOn);
    // A graph may simply lack a kind of value that the model can use.
    for (const name of model.relations)
      if (parseValueRelation(name) && names.relations.find(name) < 0)
        this.walked.valueRelations.add(names.relations.intern(name));
    warnOfUnknownNames(model.rules, names, context.progress);
    this.bound = new BoundModel(model, names);
    this.evidence = this.walked.graph;
    this.scoring = scoringOf(model);
  }

  parts(relation: number): RelationParts {
    return [this.bound.part(forward(relation)), this.bound.part(backward(relation))];
  }

  /** How often the graph records what a rule concludes. */
  countsOf(clause: Clause): RuleCounts {
    const key = JSON.stringify(clause);
    const counts = this.counted.get(key) ?? countsOf(this.evidence, clause);
    if (this.counted.size >= KEPT_COUNTS) this.counted.clear();
    return (this.counted.set(key, counts), counts);
  }

  /** For one of the model's rules. */
  hitRateOf(rule: Rule): number | undefined {
    const [clause] = bindRules({ ...this.model.rules, rules: [rule] }, this.names);
    return hitRateOf(this.countsOf(clause));
  }

  rank(queries: Queries[], known: Graph, top: number): Promise<Ranked[]> {
    return this.context.runner.run(rankByRules, {
      label: 'Ranking',
      graphs: [this.evidence, known],
      shared: { scoring: this.scoring, top },
      inputs: queries.map((batch) => ({ ...batch, model: this.bound.part(batch.directed) })),
      size: ({ sources }) => sources.length,
    });
  }

  /** As `PairScorer.features`, on all threads. */
  async features(facts: FactList, known?: Graph): Promise<RelationFeatures[]> {
    const byRelation = groupBy(new Int32Array(facts.size).keys(), (i) => facts.relation(i));
    const batches = [...byRelation].flatMap(([relation, all]) =>
      batchesOf(all, BATCH_PAIRS).map((positions) => ({ relation, positions })),
    );
    const features = await this.context.runner.run(describePairs, {
      label: 'Scoring facts',
      graphs: [this.evidence, known ?? this.evidence],
      shared: { scoring: this.scoring, isThorough: !!known },
      inputs: batches.map(({ relation, positions }) => ({
        parts: this.parts(relation),
        heads: Int32Array.from(positions, (i) => facts.head(i)),
        tails: Int32Array.from(positions, (i) => facts.tail(i)),
      })),
      size: ({ heads }) => heads.length,
    });
    return batches.map((batch, i) => ({ ...batch, features: features[i] }));
  }
}
