import { bestCandidates } from '../evaluation/best-candidates.js';
import { rankCountsOf } from '../evaluation/ranks.js';
import { scoreOf } from '../evaluation/scores.js';
import type { Dataset } from '../graph/dataset.js';
import type { FactIds } from '../graph/fact-list.js';
import { isOwnName, isSchemaRelation } from '../graph/standard-names.js';
import { type Fact, requireName, type Vocabulary } from '../graph/vocabulary.js';
import type { Context } from '../parallel/runner.js';
import { AppliedRanker } from '../ranker/applied-ranker.js';
import { Explainer } from '../ranker/explain/explainer.js';
import { askedSide } from '../ranker/explain/rule-counts.js';
import type { RankerModel } from '../ranker/model.js';
import type { VALUES } from '../ranker/options.js';
import { PAIR_WIDTH, Feature } from '../ranker/pair-scorer.js';
import type { RuleSet } from '../rules/rule.js';
import type { Settings } from '../support/options.js';
import { FEWEST_TO_AUDIT } from './constants.js';
import { Constraints } from './constraints/constraints.js';
import type { Violation } from '../search/constraints/evaluator.js';
import type { AUDITING, CONSTRAINING } from './options.js';
import { keyOfFact } from './review/decisions.js';

export interface Suspect extends Fact {
  /** How much likelier the rest of the graph makes this fact than one with an end drawn at random. Below 1 is suspect. */
  support: number;
  reason: string;
}

export interface Audit {
  /** The least supported first. */
  suspects: Suspect[];
  /** How many facts were looked at. */
  checked: number;
  violations: Violation[];
}

/** Checks the constraints and names when it is made, so that a mistake in them shows before any learning. */
export class Auditor {
  private readonly names: Vocabulary;
  private readonly constraints: Constraints;
  private readonly wanted: number[] | undefined;

  constructor(
    private readonly dataset: Dataset,
    own: RuleSet | undefined,
    private readonly settings: Settings<typeof AUDITING & typeof CONSTRAINING & typeof VALUES>,
    private readonly context: Context,
  ) {
    this.names = dataset.content.names.fork();
    this.constraints = new Constraints(dataset, this.names, own, settings, context.progress);
    this.wanted = settings.relation?.map((name) => requireName(this.names, 'relation', name));
  }

  /** `confirmed` holds the keys of facts that a reviewer has accepted. */
  async audit(model: RankerModel, confirmed = new Set<string>()): Promise<Audit> {
    const { dataset, names, constraints, wanted, settings, context } = this;
    const applied = new AppliedRanker(dataset, model, context, names);
    const { evidence } = applied;
    const isChecked = Array.from(
      names.relations,
      (name, id) =>
        wanted?.includes(id) ??
        (!applied.walked.valueRelations.has(id) &&
          !isSchemaRelation(name) &&
          evidence.relationSize(id) >= FEWEST_TO_AUDIT),
    );
    const isOwn = Array.from(names.entities, isOwnName);
    const facts = evidence
      .facts()
      .filter(
        (head, relation, tail) =>
          isChecked[relation] &&
          isOwn[head] &&
          isOwn[tail] &&
          (confirmed.size === 0 || !confirmed.has(keyOfFact(names.fact(head, relation, tail)))),
      );

    const logSupport = new Float64Array(facts.size);
    for (const { positions, features } of await applied.features(facts)) {
      positions.forEach((position, pair) => {
        const at = pair * PAIR_WIDTH + Feature.Share;
        logSupport[position] = (features[at] + features[at + Feature.Count]) / 2 + Math.log(evidence.candidateCount);
      });
    }
    const violations = constraints.violations(settings.learnedConstraints);
    const broken = new Map(
      violations.toReversed().flatMap((violation) => violation.facts.map((fact) => [JSON.stringify(fact), violation])),
    );
    const explainer = new Explainer(applied);
    const least = new Int32Array(facts.size).map((_, i) => i).sort((a, b) => logSupport[a] - logSupport[b] || a - b);
    const step = context.progress.start('Finding reasons', Math.min(settings.top, facts.size));
    const suspects = Array.from(least.subarray(0, settings.top), (i): Suspect => {
      const ids: FactIds = [facts.head(i), facts.relation(i), facts.tail(i)];
      const fact = names.fact(...ids);
      const violation = broken.get(JSON.stringify(fact));
      step.advance();
      return {
        ...fact,
        support: Math.exp(logSupport[i]),
        reason: (violation ? `breaks "${violation.constraint}"; ` : '') + doubt(explainer, ids),
      };
    });
    step.finish();
    return { suspects, checked: facts.size, violations };
  }
}

/** Where each end ranks, and the rival that the graph favours on the side where fewer answers compete. */
function doubt(explainer: Explainer, [head, relation, tail]: FactIds): string {
  const { applied, scorer, display } = explainer;
  const { evidence, names } = applied;
  const parts = applied.parts(relation);
  const side = askedSide(evidence, relation);
  const [source, target] = side === 0 ? [head, tail] : [tail, head];
  const { directed } = parts[side];
  const { scores } = scorer.use(parts).ask(side, source, [target]);
  const answers = evidence.neighbours(source, directed);
  const place = rankCountsOf(scores, [target], answers)[0].higher + 1;
  const rank = `the ${side === 0 ? 'tail' : 'head'} ranks ${place.toLocaleString('en-US')} of ${(evidence.candidateCount - answers.length + 1).toLocaleString('en-US')}`;
  const [rival] = bestCandidates(scores, 1, (entity) => evidence.hasEdge(source, directed, entity));
  if (!rival || rival.score <= scoreOf(scores, target)) return `${rank}, but the other end is unusual`;
  const instead: FactIds = side === 0 ? [head, relation, rival.entity] : [rival.entity, relation, tail];
  const other = answers.find((answer) => answer !== target);
  if (other !== undefined && evidence.relationSize(relation) < 1.2 * evidence.sourceCount(directed)) {
    return `${rank}; one answer is usual, and the graph also has ${display.entity(names.entities.name(other))}`;
  }
  return `${rank}; likelier is ${display.entity(names.entities.name(rival.entity))}, given ${explainer.reason(instead)}`;
}
