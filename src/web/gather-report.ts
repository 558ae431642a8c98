// Gathers what `report.html` shows.
import { basename, dirname, resolve } from 'node:path';
import type { Model } from '../completion/model.js';
import type { Explained } from '../completion/result.js';
import { catalogue } from '../data/catalogue.js';
import type { Evaluation } from '../evaluation/protocol.js';
import type { Stats } from '../graph/dataset-stats.js';
import type { Dataset } from '../graph/dataset.js';
import type { AppliedRanker } from '../ranker/applied-ranker.js';
import { Display } from '../rules/display.js';
import type { Rule } from '../rules/rule.js';
import { groupBy } from '../support/lists.js';
import type { ReportData, ReportedCompletion, ReportedFact } from './report-data.js';

const SHOWN = { predicted: 100, patterns: 30, entailed: 30, reasons: 3, violations: 100, rules: 100 };

export async function reportOf(
  dataset: Dataset,
  { facts, entities, relations, parts }: Stats,
  { model, ranker }: { model: Model; ranker?: AppliedRanker },
  evaluation: Evaluation,
  explained?: Explained,
): Promise<string> {
  const display = new Display(dataset);

  const size = String([parts.train, parts.valid, parts.test, entities, relations]);
  const benchmark =
    evaluation.protocol.split === 'test' && evaluation.protocol.facts === parts.test
      ? catalogue().find((known) => String(known.size) === size)
      : undefined;
  const strength = (rule: Rule): number =>
    (model.scorer === 'ranking' ? rule.confidence : undefined) ?? rule.weight ?? Infinity;
  const rules = spread(
    model.rules.rules.toSorted((a, b) => strength(b) - strength(a)),
    (rule) => rule.head[0]?.relation,
    SHOWN.rules,
  );
  const data: ReportData = {
    title: benchmark?.title ?? titleOf(dataset),
    graph: { facts, entities, relations },
    metrics: evaluation.metrics,
    protocol: evaluation.protocol.description,
    relations: evaluation.relations.map((row) => ({ ...row, relation: display.relation(row.relation) })),
    benchmark,
    learningCurve: model.learningCurve,
    costCurve: explained?.completion.search?.trace,
    calibration: model.scorer === 'ranking' ? model.calibration : undefined,
    ruleCount: model.rules.rules.length,
    rules: rules.map((rule) => ({
      formula: display.rule(rule),
      ask: rule.ask,
      weight: rule.weight,
      confidence: ranker ? ranker.hitRateOf(rule) : rule.confidence,
    })),
    completion: explained && completionOf(explained, display),
    settings: model.settings,
  };
  const { runReport } = await import('./run-report.js');
  return runReport(data);
}

export function titleOf({ files }: Dataset): string {
  if (files.length === 0) return 'Knowledge graph';
  const folder = basename(dirname(resolve(files[0].file)));
  return files.length > 1 || /^(graph|facts|data|train|triples)\./i.test(basename(files[0].file))
    ? folder
    : basename(files[0].file);
}

function completionOf({ completion, reasonsOf }: Explained, display: Display): ReportedCompletion {
  const { facts, violations, rejected } = completion;
  const positions = (entailed: boolean): number[] =>
    [...facts.keys()].filter((i) => (facts[i].entailed ?? false) === entailed);
  const shown = (entailed: boolean, count: number): ReportedFact[] =>
    spread(positions(entailed), (i) => facts[i].relation, count).map((i) => ({
      head: display.entity(facts[i].head),
      relation: display.relation(facts[i].relation),
      tail: display.entity(facts[i].tail),
      probability: facts[i].probability,
      reasons: reasonsOf(i, SHOWN.reasons),
    }));
  return {
    count: facts.length,
    entailedCount: positions(true).length,
    rejected,
    predicted: shown(false, SHOWN.predicted),
    entailed: shown(true, SHOWN.entailed),
    patterns: (completion.patterns ?? []).toSorted((a, b) => b.facts - a.facts).slice(0, SHOWN.patterns),
    relations: (completion.relations ?? []).map((own) => ({ ...own, relation: display.relation(own.relation) })),
    violationCount: violations.length,
    violations: violations.slice(0, SHOWN.violations),
  };
}

/** The first items of each kind, in their given order, so that one large kind does not crowd out the others. */
function spread<T>(items: T[], kindOf: (item: T) => unknown, count: number): T[] {
  const turns = new Int32Array(items.length);
  for (const group of groupBy(items.keys(), (i) => kindOf(items[i])).values())
    group.forEach((i, turn) => (turns[i] = turn));
  const chosen = [...items.keys()].sort((a, b) => turns[a] - turns[b] || a - b).slice(0, count);
  return chosen.sort((a, b) => a - b).map((i) => items[i]);
}
