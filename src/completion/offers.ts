// The chosen facts as a person gets them: by name, each with its pattern and its reasons.
import type { Vocabulary } from '../graph/vocabulary.js';
import { type Contribution, reasonLine } from '../rules/reason.js';
import { groupBy } from '../support/lists.js';
import type { Progress } from '../support/progress.js';
import type { CalibratedRanker } from './calibrated-ranker.js';
import type { Candidate } from './candidate-pool.js';
import { type Chosen, withGain } from './constraints/consistent-choice.js';
import { type Pattern, uncounted } from './patterns.js';
import type { Posterior } from './posterior.js';
import { contributionOf } from './records/proposals.js';
import type { Explained, NewFact, RelationOutlook, Reviser } from './result.js';

export function offersOf(
  chosen: Chosen[],
  posterior: Posterior,
  names: Vocabulary,
  withReasons: boolean,
  progress: Progress,
): Pick<Explained, 'reasonsOf'> & {
  revise: Reviser;
  mainReasonOf: (position: number) => string | undefined;
  facts: NewFact[];
  patterns: Pattern[];
} {
  const candidateOf = ({ seed, derivation }: Chosen): Candidate | undefined =>
    seed && !derivation ? posterior.candidates[seed.candidate] : undefined;
  const constraintFor = (own: Chosen): Contribution | undefined => {
    const ground = own.derivation ?? candidateOf(own)?.ground;
    if (!ground) return undefined;
    const { facts, because } = ground.constraint.describe(ground.slots);
    return { value: own.derivation ? 0 : ground.constraint.weight, rule: ground.constraint.origin, facts, because };
  };

  const mainReasonOf = (own: Chosen): string | undefined => {
    const [given, { ranker, rule, proposal } = {}] = [constraintFor(own), candidateOf(own)];
    if (given) return own.derivation ? `${given.rule}: ${given.because}` : reasonLine(given);
    const [reason, { confidence } = {}] = [
      proposal?.change.reason ?? (rule && ranker?.patterns.reasonOf(own.fact, rule)),
      candidateOf(own),
    ];
    return confidence === undefined ? reason : `its source gives it ${confidence}; ${reason}`;
  };

  const [patterns, positions] = [[] as Pattern[], new Map<string, number>()];
  const step = progress.start('Finding patterns', chosen.length);
  const facts = chosen.map((own): NewFact => {
    const { fact, probability, derivation } = own;
    const { ranker, rule, proposal, ground = derivation } = candidateOf(own) ?? {};
    const origin = ground?.constraint.origin;
    const pattern =
      (ground ? undefined : (proposal?.pattern ?? (rule && ranker?.patterns.of(fact, rule)))) ??
      uncounted(`Follows from: ${origin}`, origin);
    const position = positions.get(pattern.sentence + pattern.rule) ?? patterns.push({ ...pattern, facts: 0 }) - 1;
    positions.set(pattern.sentence + pattern.rule, position);
    patterns[position].facts++;
    step.advance();
    // An object that starts with a spread takes several times the memory, and there may be a million of these.
    const { head, relation, tail } = names.fact(...fact);
    const offer: NewFact = { head, relation, tail, action: 'add', probability, pattern: position };
    if (probability === 1) offer.entailed = true;
    if (withReasons) offer.reason = mainReasonOf(own);
    return offer;
  });
  step.finish();

  return {
    facts,
    patterns,
    mainReasonOf: (position) => mainReasonOf(chosen[position]),
    reasonsOf(position, count) {
      const [given, { ranker, proposal } = {}] = [constraintFor(chosen[position]), candidateOf(chosen[position])];
      return [
        ...(given ? [given] : []),
        ...(proposal ? [contributionOf(proposal)] : []),
        ...(ranker?.explainer.reasons(chosen[position].fact, count) ?? []),
      ].slice(0, count);
    },
    revise(revisions) {
      posterior.revise(revisions);
      const { probabilities } = posterior;
      return chosen.map(({ fact, seed, derivation }) => {
        const own = derivation ? (probabilities[posterior.positionOf(fact) ?? -1] ?? 0) : 0;
        if (!seed) return 1;
        const isRuledOut = probabilities[seed.candidate] === 0 && posterior.candidates[seed.candidate].prior > 0;
        return Math.max(own, isRuledOut ? 0 : withGain(probabilities[seed.candidate], seed.gain));
      });
    },
  };
}

/** The relations that seem to lack most come first. */
export function outlookOf(
  ranker: CalibratedRanker,
  relations: number[],
  chosen: Chosen[],
): RelationOutlook[] | undefined {
  const { calibration, names, evidence, stated } = ranker;
  if (calibration.version === 1) return undefined;
  const offered = groupBy(chosen, ({ fact }) => fact[1]);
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
