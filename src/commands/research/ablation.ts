import { spreadOf } from '../../evaluation/bootstrap.js';
import { rankOf } from '../../evaluation/metrics.js';
import { type Queries, queriesOf } from '../../evaluation/ranks.js';
import type { Dataset } from '../../graph/dataset.js';
import { relationOf } from '../../graph/direction.js';
import type { Context } from '../../parallel/runner.js';
import { formatFormula } from '../../rules/rule-text.js';
import type { Rule } from '../../rules/rule.js';
import { Random } from '../../support/random.js';
import { applyModel, type Scorer } from '../engine-choice.js';

/** What validation MRR loses when a rule is taken out and nothing is learned again, and the standard error of that. */
export interface Loss {
  loss: number;
  lossError: number;
}

/** A model's reciprocal ranks on the validation facts, and what they lose without a rule. */
export class Ablation {
  /** By batch of queries. */
  ranks: number[][] = [];
  private readonly applied: ReturnType<typeof applyModel>;
  private readonly queries: Queries[];

  private constructor(
    private readonly dataset: Dataset,
    private readonly model: Scorer,
    private readonly context: Context,
  ) {
    this.applied = applyModel(dataset, model, context);
    this.queries = queriesOf(dataset.graph(this.applied.names, 'valid'));
  }

  static async of(dataset: Dataset, model: Scorer, context: Context): Promise<Ablation> {
    const own = new Ablation(dataset, model, context);
    own.ranks = await own.rank(own.applied, own.queries);
    return own;
  }

  get mrr(): number {
    return spreadOf(this.ranks.flat()).mean;
  }

  /** In the default model only the queries of the rule's own relation can change. */
  async without(rule: Rule): Promise<Loss> {
    const { model, queries } = this;
    const { names } = this.applied;
    const relationIn = ({ head }: Rule): number => names.resolve(names.relations, head[0].relation ?? '');
    const isAffected = (relation: () => number): boolean =>
      model.scorer === 'mln4kb' || relation() === relationIn(rule);
    const rules = model.rules.rules.filter(
      (own) => isAffected(() => relationIn(own)) && formatFormula(own) !== formatFormula(rule),
    );
    const affected = queries.filter(({ directed }) => isAffected(() => relationOf(directed)));
    const after = await this.rank(
      applyModel(this.dataset, { ...model, rules: { ...model.rules, rules } }, this.context),
      affected,
    );
    const losses = queries.flatMap((batch, i) =>
      this.ranks[i].map((own, j) => own - (after[affected.indexOf(batch)]?.[j] ?? own)),
    );
    const { mean, deviation = 0 } = spreadOf(losses);
    return { loss: mean, lossError: deviation / Math.sqrt(losses.length) };
  }

  private async rank(applied: Ablation['applied'], queries: Queries[]): Promise<number[][]> {
    const ranked = await applied.rank(queries, this.dataset.graph(applied.names, 'train', 'valid'), 0);
    const random = new Random(0);
    return ranked.map(({ higher, tied }) =>
      Array.from(higher, (own, i) => 1 / rankOf({ higher: own, tied: tied[i] }, 'mean', random)),
    );
  }
}
