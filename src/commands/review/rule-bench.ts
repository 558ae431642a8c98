// The rules of the model under review: their examples, and what an edit does to the held-out MRR.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { RankingModel } from '../../completion/model.js';
import { keyOfFact } from '../../completion/review/decisions.js';
import { saveModel } from '../../data/saved-files.js';
import { World } from '../../graph/world.js';
import { bindRules } from '../../rules/binding.js';
import { Display } from '../../rules/display.js';
import { Join } from '../../rules/join.js';
import type { Rule } from '../../rules/rule.js';
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import { pick } from '../../support/options.js';
import type { RuleEdit, RuleEdits, RuleTrial, ShownFact, ShownRule } from '../../web/review-api.js';
import { evaluate } from '../evaluate.js';
import { split, SPLIT_OPTIONS } from '../split.js';
import type { Links, Review } from './review.js';
import { hasWords } from './directory.js';

const EXAMPLES = 5;

export class RuleBench {
  /** Those of the page, which outlast a reload, and the measurement of just these. */
  edits: RuleEdit[] = [];
  trial: RuleTrial | undefined;
  private shown: ShownRule[] | undefined;
  private before: ReturnType<typeof evaluate> | undefined;

  constructor(
    private readonly review: Review,
    private readonly links: Links,
  ) {}

  /** The most confident first. A rule has a twin, which finds the other end. */
  find(query: string): ShownRule[] {
    const [display, { words }] = [new Display(this.review.dataset), this.review.directory];
    const strength = ({ confidence = 0, support = 0 }: Rule): number => confidence * Math.log1p(support);
    if (!this.shown) {
      const all = [...this.links.model.rules.rules.entries()]
        .sort(([, a], [, b]) => strength(b) - strength(a) || (b.confidence ?? 0) - (a.confidence ?? 0))
        .map(([id, rule]) => ({
          id,
          formula: display.rule(rule),
          sentence: words.sentence(rule),
          weight: rule.weight ?? 0,
          ask: rule.ask,
        }));
      const twins = groupBy(all, ({ formula }) => formula);
      this.shown = all.map((own) => ({ ...own, twins: twins.get(own.formula)?.map(({ id }) => id) ?? [] }));
    }
    return query ? this.shown.filter(({ formula, sentence }) => hasWords(`${formula} ${sentence}`, query)) : this.shown;
  }

  /** Replaces the edits of the rules that `edits` and `restored` name. */
  edit(edits: RuleEdit[], restored: number[]): void {
    const named = new Set([...edits.map(({ id }) => id), ...restored]);
    this.edits = [
      ...this.edits.filter(({ id }) => !named.has(id)),
      ...edits.filter(({ id, weight }) => weight !== (this.ruleAt(id).weight ?? 0)),
    ];
    this.trial = undefined;
    this.review.status.version++;
  }

  listed(): RuleEdits {
    const byId = new Map(this.edits.length > 0 ? this.find('').map((own) => [own.id, own]) : []);
    return {
      edits: this.edits.flatMap((edit) => [byId.get(edit.id) ?? []].flat().map((rule) => ({ ...edit, rule }))),
      trial: this.trial,
    };
  }

  withHitRate(shown: ShownRule): ShownRule {
    return { ...shown, confidence: this.links.ranker.hitRateOf(this.ruleAt(shown.id)) };
  }

  /** Recorded facts that a rule concludes, each with the facts that it follows from. */
  examples(id: number): ShownFact[] {
    const { review } = this;
    const { model, ranker } = this.links;
    const [{ evidence, names, walked }, display] = [ranker, new Display(review.dataset)];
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

  /** As `evaluate --split valid` measures. */
  async try(edits = this.edits): Promise<RuleTrial> {
    const { dataset: given, options, status } = this.review;
    const { model } = this.links;
    const dataset = given.hasHeldOut ? given : split(given, pick(SPLIT_OPTIONS, model.settings));
    const measured = (own: RankingModel): ReturnType<typeof evaluate> =>
      evaluate(dataset, own, { split: 'valid', threads: options.threads });
    const edited = this.edited(edits);
    const [before, after] = [await (this.before ??= measured(model)), await measured(edited)].map(
      ({ metrics }) => metrics.both.mrr,
    );
    const trial = {
      before,
      after,
      facts: dataset.content.valid.size,
      isUnseen: dataset.trainingSummary().sha256 === model.training.sha256,
    };
    if (edits === this.edits) [this.trial, status.version] = [trial, status.version + 1];
    return trial;
  }

  /** Beside the decisions file, under a name that is free. */
  async save(name: string, edits = this.edits): Promise<{ folder: string }> {
    const folder = resolve(dirname(this.review.status.decisionsFile), name);
    if (existsSync(folder)) throw new InputError(`"${name}" is taken`, 'Choose another name.');
    await saveModel(this.edited(edits), folder);
    return { folder };
  }

  private ruleAt(id: number): Rule {
    const rule = this.links.model.rules.rules.at(id);
    if (!rule) throw new InputError(`there is no rule ${id}`, 'Load the page again.');
    return rule;
  }

  private edited(edits: RuleEdit[]): RankingModel {
    const { model } = this.links;
    const weights = new Map(edits.map(({ id, weight }) => [this.ruleAt(id), weight]));
    const rules = model.rules.rules.flatMap((rule) =>
      !weights.has(rule) ? [rule] : weights.get(rule) === undefined ? [] : [{ ...rule, weight: weights.get(rule) }],
    );
    return { ...model, rules: { ...model.rules, rules } };
  }
}
