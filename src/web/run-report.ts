import type { RankMetrics } from '../evaluation/metrics.js';
import { counted, percent, whole } from '../support/wording.js';
import { curveChart, reliabilityChart } from './charts.js';
import { FactLine, Probability, Reasons } from './components.js';
import { drawn, markup, type Markup, meter, table } from './html.js';
import { page, searchBox, tiles } from './page.js';
import type { ReportData, ReportedCompletion, ReportedFact } from './report-data.js';

export function runReport(data: ReportData): string {
  const { title, graph, metrics, completion, ruleCount, settings } = data;
  const size = [
    counted(graph.facts, 'fact'),
    counted(graph.entities, 'entity', 'entities'),
    counted(graph.relations, 'relation'),
  ];
  const figures: [string, string][] = [
    [percent(metrics.both.hits1), 'of held-out answers ranked first'],
    [metrics.both.mrr.toFixed(3), 'mean reciprocal rank (MRR)'],
    [whole(ruleCount), 'weighted rules'],
  ];
  if (completion) figures.unshift([whole(completion.count), 'new facts']);
  const used = Object.entries(settings).map(([key, value]) => `${key} ${String(value)}`);
  return page(
    title,
    size.join(' · '),
    markup`${tiles(figures)}
${completion && [newFacts(completion), outlook(completion), conflicts(completion)]}
${accuracy(data)}
${curves(data)}
${rules(data)}
<footer><small>Settings: ${used.join(' · ')}</small></footer>`,
  );
}

function fact({ head, relation, tail, probability, reasons }: ReportedFact): Markup {
  const line = [FactLine({ labels: [head, relation, tail] }), Probability({ value: probability })].map(drawn);
  return markup`<details><summary>${line}</summary>${drawn(Reasons({ reasons }))}</details>\n`;
}

function newFacts({ count, entailedCount, rejected, predicted, entailed }: ReportedCompletion): Markup {
  const some = (shown: number, all: number): string =>
    shown < all ? `${whole(shown)} of ${whole(all)}, the best of each relation` : `All ${whole(all)}`;
  const list = (facts: ReportedFact[]): Markup => markup`<div class="scroll">${facts.map(fact)}</div>`;
  return markup`<section id="facts"><h2>New facts</h2>
<p>${count === 0 ? 'No absent fact is probable enough. A lower --min-probability shows weaker candidates.' : 'Open a fact to see why it is believed. The whole list is in facts.tsv.'}
${rejected > 0 && `Constraints ruled out ${whole(rejected)} more.`}</p>
${count > 0 && searchBox('Search these facts')}
${predicted.length > 0 && markup`<h3>Predicted</h3><small>${some(predicted.length, count - entailedCount)}</small>${list(predicted)}`}
${entailed.length > 0 && markup`<h3>Entailed by the schema and constraints</h3><small>${some(entailed.length, entailedCount)}</small>${list(entailed)}`}
</section>`;
}

function conflicts({ violations, violationCount }: ReportedCompletion): Markup | undefined {
  if (violationCount === 0) return undefined;
  return markup`<section id="conflicts"><h2>Conflicts in the input</h2>
<p>Recorded facts break a constraint in ${counted(violationCount, 'place')}. They were kept.
${violationCount > violations.length && `These are the first ${violations.length}; lacuna audit lists them all.`}</p>
${table(
  ['Constraint', 'Facts'],
  violations.map(({ constraint, because }) => [constraint, because]),
  2,
)}</section>`;
}

function accuracy({ metrics, protocol, relations, benchmark }: ReportData): Markup {
  const header = ['MRR', 'Hits@1', 'Hits@3', 'Hits@10', 'Mean rank', 'Queries'];
  const score = (mrr: number): Markup => markup`${meter(mrr)}${mrr.toFixed(3)}`;
  const cells = (m: RankMetrics): (Markup | string)[] => [
    score(m.mrr),
    ...[m.hits1, m.hits3, m.hits10].map(percent),
    m.meanRank.toFixed(1),
    whole(m.queries),
  ];
  const sides = [
    ['Both', metrics.both],
    ['Heads', metrics.head],
    ['Tails', metrics.tail],
  ] as const;
  const peers =
    benchmark?.published &&
    [{ system: 'Lacuna, this run', mrr: metrics.both.mrr, source: '' }, ...benchmark.published].sort(
      (a, b) => b.mrr - a.mrr,
    );
  return markup`<section id="accuracy"><h2>Accuracy on held-out facts</h2>
<p>Each held-out fact has one end hidden, and the model ranks every entity for the gap. Protocol: ${protocol}.</p>
${table(
  ['Asked for', ...header],
  sides.map(([side, m]) => [side, ...cells(m)]),
)}
${
  peers &&
  markup`<h3>Beside published results on ${benchmark.title}</h3>${table(
    ['System', 'Source', 'Test MRR'],
    peers.map(({ system, source, mrr }) => [system, source.replace('https://', ''), score(mrr)]),
    2,
  )}`
}
<h3>By relation</h3>
${table(
  ['Relation', ...header],
  relations.map(({ relation, both }) => [relation, ...cells(both)]),
)}</section>`;
}

function curves({ calibration, learningCurve, costCurve }: ReportData): Markup {
  const figure = (title: string, chart: Markup, caption: string): Markup =>
    markup`<figure><h3>${title}</h3>${chart}<figcaption><small>${caption}</small></figcaption></figure>`;
  const reliability =
    calibration &&
    figure(
      'Reliability',
      reliabilityChart(calibration.reliability),
      'Recorded facts were hidden and asked for, and each was scored by weights that were fitted without it. On the diagonal, a candidate was the hidden answer as often as its chance said.',
    );
  const learning = figure(
    'Learning',
    curveChart(
      'epoch',
      'mean loss',
      learningCurve.map((y, i) => ({ x: i + 1, y })),
    ),
    'The loss on the training facts in each pass.',
  );
  const search =
    costCurve &&
    new Set(costCurve.map(({ flips }) => flips)).size > 1 &&
    figure(
      'Search',
      curveChart(
        'flips',
        'MAP cost',
        costCurve.map(({ flips, cost }) => ({ x: flips, y: cost })),
      ),
      'The weight of what the chosen facts leave violated, as WalkSAT looks for a better set. It starts from the most probable facts that fit together, so a flat line means that those were not bettered.',
    );
  return markup`<section id="curves"><h2>How the model was fitted</h2><div class="charts">${[reliability, learning, search]}</div></section>`;
}

function rules({ rules: shown, ruleCount }: ReportData): Markup {
  const rows = shown.map(({ formula, ask, weight, confidence }) => [
    markup`<code>${formula}</code>`,
    confidence === undefined ? '' : markup`${meter(confidence)}${percent(confidence)}`,
    weight?.toFixed(2) ?? 'hard',
    ask ?? 'both',
  ]);
  return markup`<section id="rules"><h2>Rules</h2>
<p>${shown.length < ruleCount ? `The strongest ${whole(shown.length)} of ${whole(ruleCount)}. All are` : 'These are'} in model/rules.txt, which you can edit.
${shown.some(({ ask }) => ask) && 'Its hit rate is the share of its conclusions that the graph records. A rule adds to a score by how often it was right in learning, and its weight corrects that.'}</p>
${searchBox('Search these rules')}${table(['Rule', 'Hit rate', 'Weight', 'Finds'], rows)}</section>`;
}

function outlook({ relations, patterns }: ReportedCompletion): Markup | undefined {
  if (relations.length === 0) return undefined;
  const rows = relations.map(({ relation, recorded, missing, isSettled, rehearsed, found, offered }) => [
    relation,
    whole(recorded),
    `${isSettled ? '' : 'perhaps '}${whole(missing)}`,
    markup`${meter(found / rehearsed)}${whole(found)} of ${whole(rehearsed)}`,
    whole(offered),
  ]);
  const carried = patterns.map(({ sentence, holds, otherAnswer, noAnswer, cases, facts }) => [
    sentence,
    ...[holds, otherAnswer, noAnswer].map((count) => (cases > 0 ? whole(count) : '')),
    whole(facts),
  ]);
  return markup`<section id="outlook"><h2>What to believe</h2>
<p>Recorded facts were hidden in turn, to see whether the model finds them again. Where it seldom does, it cannot name what is missing, and "perhaps" marks a number that was taken from the other relations.</p>
${table(['Relation', 'Recorded', 'Seem missing', 'Found in rehearsal', 'Offered'], rows)}
${carried.length > 0 && markup`<h3>The patterns behind the new facts</h3>${table(['Pattern', 'Agree', 'Another answer', 'No answer', 'New facts'], carried)}`}</section>`;
}
