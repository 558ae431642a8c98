import type { Pattern } from '../completion/patterns.js';
import type { RelationOutlook } from '../completion/result.js';
import type { Benchmark } from '../data/catalogue.js';
import type { ReliabilityBin } from '../evaluation/classification.js';
import type { SidedMetrics } from '../evaluation/metrics.js';

export interface ReportedFact {
  head: string;
  relation: string;
  tail: string;
  probability: number;
  reasons: { rule: string; because: string; value?: number; confidence?: number }[];
}

export interface ReportedRule {
  formula: string;
  ask?: string;
  weight?: number;
  confidence?: number;
}

export interface ReportedCompletion {
  count: number;
  entailedCount: number;
  rejected: number;
  /** The first few of each. */
  predicted: ReportedFact[];
  entailed: ReportedFact[];
  patterns: Pattern[];
  relations: RelationOutlook[];
  violationCount: number;
  violations: { constraint: string; because: string }[];
}

/** What `report.html` shows, with every name ready to display. */
export interface ReportData {
  title: string;
  graph: { facts: number; entities: number; relations: number };
  metrics: SidedMetrics;
  protocol: string;
  relations: ({ relation: string } & SidedMetrics)[];
  benchmark?: Benchmark;
  learningCurve: number[];
  costCurve?: { flips: number; cost: number }[];
  calibration?: { completeness: number; reliability: ReliabilityBin[] };
  ruleCount: number;
  rules: ReportedRule[];
  completion?: ReportedCompletion;
  settings: Record<string, unknown>;
}
