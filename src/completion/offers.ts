import { Explainer } from '../ranker/explain/explainer.js';
import { type Contribution, reasonLine } from '../rules/reason.js';
import { groupBy } from '../support/lists.js';
import type { Progress } from '../support/progress.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import type { CandidatePool } from './candidate-pool.js';
import type { Chosen } from './constraints/consistent-choice.js';
import type { Constraints } from './constraints/constraints.js';
import { Patterns } from './patterns.js';
import type { NewFact, RelationOutlook } from './result.js';

/** The chosen facts as a person gets them: by name, each with its pattern and its reasons. */
export class Offers {
  readonly patterns: Patterns;
  private explainer: Explainer | undefined;

  constructor(
    private readonly applied: CalibratedRanker,
    private readonly constraints: Constraints,
    private readonly pool: CandidatePool,
    private readonly chosen: Chosen[],
  ) {
    this.patterns = new Patterns(applied);
  }

  facts(withReasons: boolean, progress: Progress): NewFact[] {
    const step = progress.start('Finding patterns', this.chosen.length);
    const facts = this.chosen.map((own): NewFact => {
      const { head, relation, tail, probability, derivation } = own;
      const given = this.constraintFor(own);
      const rule = derivation ? undefined : this.pool.rules.get(head, relation, tail);
      const filed =
        rule && !given
          ? this.patterns.add([head, relation, tail], rule)
          : this.patterns.addOther(`Follows from: ${given?.rule}`, given?.rule);
      step.advance();
      return {
        ...this.applied.names.fact(head, relation, tail),
        probability,
        ...(probability === 1 && { entailed: true }),
        pattern: filed.pattern,
        ...(withReasons && {
          reason: given ? (derivation ? `${given.rule}: ${given.because}` : reasonLine(given)) : filed.reason(),
        }),
      };
    });
    step.finish();
    return facts;
  }

  reasonsOf(position: number, count: number): Contribution[] {
    const own = this.chosen[position];
    const given = this.constraintFor(own);
    const scored = own.derivation
      ? []
      : (this.explainer ??= new Explainer(this.applied)).reasons([own.head, own.relation, own.tail], count);
    return [...(given ? [given] : []), ...scored].slice(0, count);
  }

  /** The relations that seem to lack most come first. */
  outlook(relations: number[]): RelationOutlook[] | undefined {
    const { calibration, names, evidence, stated } = this.applied;
    const offered = groupBy(this.chosen, ({ relation }) => relation);
    if (calibration.version === 1) return undefined;
    return calibration.relations
      .flatMap(({ relation, missingPerRecorded, isSettled, rehearsed, found }) => {
        const id = names.relations.find(relation);
        if (!relations.includes(id)) return [];
        const recorded = evidence.relationSize(id);
        const missing = Math.round(recorded * (stated === undefined ? missingPerRecorded : (1 - stated) / stated));
        return [{ relation, recorded, missing, isSettled, rehearsed, found, offered: offered.get(id)?.length ?? 0 }];
      })
      .sort((a, b) => b.missing - a.missing || b.recorded - a.recorded);
  }

  private constraintFor({ head, relation, tail, derivation }: Chosen): Contribution | undefined {
    const { constraints } = this;
    if (derivation) return { value: 0, ...constraints.reasonOf(constraints.hard[derivation.clause], derivation.slots) };
    const ground = this.pool.grounds.get(head, relation, tail);
    return (
      ground && {
        value: constraints.soft[ground.clause].weight,
        ...constraints.reasonOf(constraints.soft[ground.clause], ground.slots),
      }
    );
  }
}
