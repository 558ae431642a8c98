// What an audit reports of its doubts, and which of them fail it.
import type { Fact } from '../graph/vocabulary.js';
import type { Violation } from '../search/constraints/evaluator.js';
import { InputError, suggestion } from '../support/errors.js';
import type { Settings } from '../support/options.js';
import { type Audit, doubtedFact, type Doubts, type Suspect } from './audit.js';
import { LEAST_RIVAL } from './constants.js';
import type { AUDITING } from './options.js';
import { keyOfFact } from './review/decisions.js';

/** The findings that are known already. An earlier audit's result is one. */
export interface Baseline {
  suspects: readonly Fact[];
  violations?: readonly Pick<Violation, 'facts'>[];
}

const GATES = ['violations', 'suspects'];

export function checkGates(failOn: string[] = []): void {
  const odd = failOn.find((kind) => !GATES.includes(kind));
  if (odd !== undefined)
    throw new InputError(
      `--fail-on cannot be "${odd}"`,
      `${suggestion(odd, GATES)}Give violations, suspects, or both with a comma.`,
    );
}

/** With `failOn`, every suspect that fails the audit is listed, however many there are. */
export function findingsOf(
  doubts: Doubts,
  all: Violation[],
  { top, failOn, minProbability }: Settings<typeof AUDITING>,
  baseline?: Baseline,
): Audit {
  const known = new Set(
    [...(baseline?.suspects ?? []), ...(baseline?.violations ?? []).flatMap(({ facts }) => facts)].map(keyOfFact),
  );
  const isKnown = (fact: Fact): boolean => known.has(keyOfFact(fact));
  const broken = new Map(
    all.toReversed().flatMap((violation) => violation.facts.map((fact) => [keyOfFact(fact), violation])),
  );
  const found = doubts.list(Math.min(minProbability, LEAST_RIVAL), top).map((own): Suspect => {
    const [fact, { change }] = [doubtedFact(own), own];
    const violation = broken.get(keyOfFact(fact));
    const reason = (violation ? `breaks "${violation.constraint}"; ` : '') + change.reason;
    return {
      ...fact,
      support: own.support,
      probability: own.wrong,
      ...(change.action === 'replace' && { replacement: change.tail }),
      reason,
    };
  });
  const weight = ({ probability = 0 }: Suspect): number => (probability >= minProbability ? probability : 0);
  const ranked = found.sort((a, b) => weight(b) - weight(a) || a.support - b.support);
  const failing = failOn?.includes('suspects') ? ranked.filter(weight) : [];
  const listed = ranked.slice(0, Math.max(top, failing.length));
  const [suspects, violations] = [
    listed.filter((own) => !isKnown(own)),
    all.filter(({ facts }) => facts.length === 0 || !facts.every(isKnown)),
  ];
  return {
    suspects: suspects.sort((a, b) => a.support - b.support),
    checked: doubts.links?.facts.size ?? 0,
    checkedCells: doubts.cells.columns.reduce((sum, { checked }) => sum + checked, 0),
    violations,
    ...(baseline && { excused: listed.length - suspects.length + all.length - violations.length }),
    ...(failOn && {
      failures: failing.filter((own) => !isKnown(own)).length + (failOn.includes('violations') ? violations.length : 0),
    }),
  };
}
