// The rules of the model under review: their examples, and what an edit does to the held-out MRR.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { RankingModel } from '../../completion/model.js';
import { keyOfFact } from '../../completion/review/decisions.js';
import { saveModel } from '../../data/saved-files.js';
import { Dataset } from '../../graph/dataset.js';
import { World } from '../../graph/world.js';
import { bindRules } from '../../rules/binding.js';
import { Join } from '../../rules/join.js';
import type { Rule } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { pick } from '../../support/options.js';
import type { RuleEdit, RuleTrial, ShownFact, ShownRule } from '../../web/review-api.js';
import { evaluate } from '../evaluate.js';
import { split, SPLIT_OPTIONS } from '../split.js';
import type { Review } from './review.js';
import { hasWords } from './page-data.js';

const EXAMPLES = 5;
/** Validation facts that a trial ranks. This many tell a change of 0.002, and take a second or two. */
const TRIAL_FACTS = 1500;

export class RuleBench {
  private shown: ShownRule[] | undefined;
  private trial: { dataset: Dataset; isUnseen: boolean; before: Promise<number> } | undefined;

  constructor(private readonly review: Review) {}

  /** The most confident first. */
  find(query: string): ShownRule[] {
    const { model, display } = this.review;
    const strength = ({ confidence = 0, support = 0 }: Rule): number => confidence * Math.log1p(support);
    this.shown ??= [...model.rules.rules.entries()]
      .sort(([, a], [, b]) => strength(b) - strength(a) || (b.confidence ?? 0) - (a.confidence ?? 0))
      .map(([id, rule]) => ({
        id,
        formula: display.rule(rule),
        weight: rule.weight ?? 0,
        ask: rule.ask,
      }));
    return this.shown.filter(({ formula }) => hasWords(formula, query));
  }

  withHitRate(shown: ShownRule): ShownRule {
    return { ...shown, confidence: this.review.ranker.hitRateOf(this.ruleAt(shown.id)) };
  }

  /** Recorded facts that a rule concludes, each with the facts that it follows from. */
  examples(id: number): ShownFact[] {
    const { review } = this;
    const { model, display } = review;
    const { evidence, names, walked } = review.ranker;
    const [clause] = bindRules({ ...model.rules, rules: [this.ruleAt(id)] }, names.fork());
    const atoms = [...clause.head, ...clause.body];
    if (
      clause.constants.some((own) => own >= evidence.candidateCount) ||
      atoms.some(({ relation }) => relation >= evidence.relationCount)
    )
      return [];
    const search = new Join(new World(evidence), clause, { present: atoms, given: [] });
    const found = new Map<string, ShownFact>();
    search.run((slots) => {
      const [fact, ...body] = atoms.map(({ head, relation, tail }) =>
        walked.fact([slots[head], relation, slots[tail]]),
      );
      if (found.set(keyOfFact(fact), review.shown({ ...fact, reason: display.facts(body) })).size === EXAMPLES)
        search.stop();
    });
    return [...found.values()];
  }

  async try(edits: RuleEdit[]): Promise<RuleTrial> {
    const edited = this.edited(edits);
    const { dataset, isUnseen, before } = (this.trial ??= this.startTrial());
    return {
      before: await before,
      after: await this.mrrOf(dataset, edited),
      facts: dataset.content.valid.size,
      isUnseen,
    };
  }

  /** Beside the decisions file, under a name that is free. */
  async save(edits: RuleEdit[], name: string): Promise<{ folder: string }> {
    const folder = resolve(dirname(this.review.status.decisionsFile), name);
    if (existsSync(folder)) throw new InputError(`"${name}" is taken`, 'Choose another name.');
    await saveModel(this.edited(edits), folder);
    return { folder };
  }

  private ruleAt(id: number): Rule {
    const rule = this.review.model.rules.rules.at(id);
    if (!rule) throw new InputError(`there is no rule ${id}`, 'Load the page again.');
    return rule;
  }

  private edited(edits: RuleEdit[]): RankingModel {
    const { model } = this.review;
    const weights = new Map(edits.map(({ id, weight }) => [this.ruleAt(id), weight]));
    const rules = model.rules.rules.flatMap((rule) =>
      !weights.has(rule) ? [rule] : weights.get(rule) === undefined ? [] : [{ ...rule, weight: weights.get(rule) }],
    );
    return { ...model, rules: { ...model.rules, rules } };
  }

  /** Plain facts are split as `run` split them for this model, if it did. Test facts take no part. */
  private startTrial(): NonNullable<RuleBench['trial']> {
    const { dataset: given, model } = this.review;
    const parts = given.hasHeldOut ? given : split(given, pick(SPLIT_OPTIONS, model.settings));
    const { content } = parts.withoutTest();
    const every = Math.ceil(content.valid.size / TRIAL_FACTS);
    const [valid, test] = [true, false].map((isRanked) =>
      content.valid.filter((_head, _relation, _tail, i) => (i % every === 0) === isRanked),
    );
    const dataset = new Dataset({ ...content, valid, test });
    return {
      dataset,
      isUnseen: parts.trainingSummary().sha256 === model.training.sha256,
      before: this.mrrOf(dataset, model),
    };
  }

  private async mrrOf(dataset: Dataset, model: RankingModel): Promise<number> {
    return (await evaluate(dataset, model, { split: 'valid', threads: this.review.options.threads })).metrics.both.mrr;
  }
}
