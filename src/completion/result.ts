// What completion gives.
import type { Change } from '../graph/change.js';
import type { Fact } from '../graph/vocabulary.js';
import type { Contribution } from '../rules/reason.js';
import type { SearchSummary } from '../search/budget.js';
import type { Violation } from '../search/constraints/evaluator.js';
import type { Pattern } from './patterns.js';
import type { Revision } from './review/decisions.js';
import type { Verdicts } from './review/verdicts.js';

export interface Prediction extends Fact {
  probability: number;
  /** As in `Explanation`. */
  score?: number;
  /** The main reason in one line, on request. */
  reason?: string;
}

/** A change whose action is `add`. Those of an mln4kb model have no pattern. */
export interface NewFact extends Change {
  /** It follows from recorded facts by a hard constraint, and has probability 1. */
  entailed?: boolean;
}

/** What rehearsal says of one relation, so that its owner knows what to believe. */
export interface RelationOutlook {
  relation: string;
  recorded: number;
  /** How many facts seem to be missing. */
  missing: number;
  /** Whether the relation's own counts settle that. If not, it is taken from the other relations. */
  isSettled: boolean;
  /** Recorded facts that were hidden in turn, and how many of them were found again. */
  rehearsed: number;
  found: number;
  /** New facts. */
  offered: number;
}

export interface Completion {
  /** By falling probability. */
  facts: NewFact[];
  /** The share of the true facts that the graph was taken to record. An mln4kb model assumes none. */
  completeness?: number;
  /** Probable facts that were left out for the sake of a constraint. */
  rejected: number;
  /** Queries that were not asked, since `patience` others of their kind gave nothing. */
  passedOver: number;
  constraints: number;
  /** How many of the constraints were learned from the graph. */
  learnedConstraints?: number;
  patterns?: Pattern[];
  /** Absent for an mln4kb model, and for one of format version 1. */
  relations?: RelationOutlook[];
  /** Where the recorded facts already break a hard constraint. They are kept. */
  violations: Violation[];
  /** Absent when there were no constraints. */
  search?: Omit<SearchSummary, 'seconds'>;
}

export type Reviser = (revisions: Revision[]) => number[];

/** Why a fact should not be accepted. A hard constraint admits no exception. */
export interface Objection {
  text: string;
  isHard: boolean;
}

export interface Explained {
  completion: Completion;
  /** `revise` takes verdicts on facts that the data lacks, and gives the probability of each of the completion's facts after them. */
  review?: {
    verdicts: Verdicts;
    revise: Reviser;
    objectionTo: (fact: Fact) => Objection | undefined;
    mainReasonOf: (position: number) => string | undefined;
  };
  /** Takes a position in the completion's facts. */
  reasonsOf: (position: number, count: number) => Contribution[];
}
