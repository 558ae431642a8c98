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

export type Kind = 'add' | 'fill' | 'repair' | 'merge';

/** What a verdict is about. For a merge, `old` is the record that goes. */
export interface NamedChange extends NamedFact {
  action?: 'add' | 'remove' | 'replace' | 'merge';
  old?: string;
}

export interface ShownChange extends ShownFact, NamedChange {
  /** The same for every verdict on this change. */
  key: string;
  oldLabel?: string;
  isLink: boolean;
  /** The table whose rows the link names. */
  table?: string;
}

export interface ShownRelation extends ShownEntity {
  isLink: boolean;
  table?: string;
}

/** `value` is there where the cell holds just one. */
export interface ShownCell {
  relation: ShownRelation;
  text: string;
  value?: string;
}

export interface RecordCard extends ShownEntity {
  cells: ShownCell[];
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
  kinds: { kind: Kind; isReady: boolean; found: number; open: number }[];
  /** The step in hand, until all kinds are ready. */
  step?: { label: string; share: number };
  failure?: string;
  /** Rises with each change, so that a tab can see what another did. */
  version: number;
  counts?: { open: number; accepted: number; rejected: number; wrong: number };
}

export interface ShownPattern extends RuleCounts {
  id: number;
  kind: Kind;
  sentence: string;
  open: number;
  accepted: number;
  rejected: number;
  /** The mean over its open facts. */
  probability: number;
}

/** `firstOpen` is -1 where all are decided. */
export interface PatternPage extends Page<ShownChange> {
  pattern: ShownPattern;
  firstOpen: number;
}

export interface ChangeDetail {
  fact: ShownChange;
  isRecorded: boolean;
  reasons: ShownReason[];
  /** The facts behind the best reasons, for a drawing. */
  behind: ShownFact[];
  rivals: ShownChange[];
  /** Its own record, and then those that speak for it, by `columns`. For a merge, the two. */
  records: RecordCard[];
  columns: string[];
}

export interface ShownGap {
  entity: ShownEntity;
  relation: ShownRelation;
  side: 'head' | 'tail';
  probability: number;
  reason: string;
}

export interface EntityDetail {
  entity: ShownEntity;
  values: [property: string, value: string][];
  card: RecordCard;
  /** Those that it could have. */
  relations: ShownRelation[];
  recorded: Page<ShownChange>;
  proposed: ShownChange[];
  proposedCount: number;
  gaps: ShownGap[];
}

export interface ShownRule {
  id: number;
  formula: string;
  sentence: string;
  /** The rules with its formula, itself among them. */
  twins: number[];
  weight: number;
  confidence?: number;
  ask?: string;
}

/** With no weight, the rule is switched off. */
export interface RuleEdit {
  id: number;
  weight?: number;
}

/** `trial` is the measurement of just these edits. */
export interface RuleEdits {
  edits: (RuleEdit & { rule: ShownRule })[];
  trial?: RuleTrial;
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
  /** Those that were objected to, and stay open. */
  leftOut: number;
  /** Why nothing was saved, unless it is confirmed. */
  warning?: string;
}

export type ExportForm = 'copy' | 'sql' | 'ru' | 'pairs';

export interface ExportPlan {
  rows: { action: string; table: string; column: string; count: number }[];
  forms: ExportForm[];
}

/** What `apply` made, in sentences, and the files to download. */
export interface Exported {
  applied: number;
  already: number;
  conflicts: string[];
  dropped: string[];
  files: string[];
}
