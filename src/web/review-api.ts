// What the review server and its page say to each other (docs/review.md).
import type { RuleCounts } from '../rules/reason.js';

export type Verdict = 'accept' | 'reject';

export interface NamedFact {
  head: string;
  relation: string;
  tail: string;
}

/** A fact with the labels of its three names. */
export interface ShownFact extends NamedFact {
  labels: string[];
  probability?: number;
  pattern?: number;
  verdict?: Verdict;
  reason?: string;
}

export interface ShownEntity {
  name: string;
  label: string;
}

export interface ShownReason {
  rule: string;
  because: string;
  value?: number;
  confidence?: number;
}

export interface ReviewStatus {
  title: string;
  decisionsFile: string;
  /** The step in hand, until the model is ready. */
  step?: { label: string; share: number };
  failure?: string;
  /** Rises with each change, so that a tab can see what another did. */
  version: number;
  counts?: { open: number; accepted: number; rejected: number; wrong: number };
}

export interface ShownPattern extends RuleCounts {
  id: number;
  sentence: string;
  open: number;
  accepted: number;
  rejected: number;
  /** The mean over its open facts. */
  probability: number;
}

export interface FactDetail {
  fact: ShownFact;
  isRecorded: boolean;
  reasons: ShownReason[];
  /** The facts behind the best reasons, for a drawing. */
  behind: ShownFact[];
  rivals: ShownFact[];
}

export interface ShownGap {
  entity: ShownEntity;
  relation: ShownEntity;
  side: 'head' | 'tail';
  probability: number;
  reason: string;
}

export interface EntityDetail {
  entity: ShownEntity;
  values: [property: string, value: string][];
  recorded: Page<ShownFact>;
  proposed: ShownFact[];
  gaps: ShownGap[];
}

export interface ShownRule {
  id: number;
  formula: string;
  weight: number;
  confidence?: number;
  ask?: string;
}

/** With no weight, the rule is switched off. */
export interface RuleEdit {
  id: number;
  weight?: number;
}

export interface RuleTrial {
  before: number;
  after: number;
  facts: number;
  /** Whether the model learned its weights without these facts. */
  isUnseen: boolean;
}

export interface Page<Item> {
  total: number;
  items: Item[];
}

/** `batch` takes the change back. */
export interface Saved {
  saved: number;
  batch: number;
}
