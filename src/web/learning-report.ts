import type { MarginalMetrics } from '../evaluation/marginals.js';
import { counted, whole } from '../support/wording.js';
import { curveChart } from './charts.js';
import { markup, meter, table } from './html.js';
import { page, tiles } from './page.js';

interface Scores extends MarginalMetrics {
  untrained: MarginalMetrics;
  constant: MarginalMetrics;
}

export interface LearningData extends Scores {
  method: string;
  reason: string;
  approximate: boolean;
  folds: (Scores & { database: string; atoms: number; learningCurve: number[] })[];
}

export function learningReport(title: string, { method, reason, approximate, folds, ...mean }: LearningData): string {
  const cells = ({ auc, cll, untrained, constant }: Scores): Parameters<typeof table>[1][number] => [
    markup`${meter(auc)}${auc.toFixed(3)}`,
    ...[untrained.auc, constant.auc, cll, untrained.cll, constant.cll].map((value) => value.toFixed(3)),
  ];
  const measure = method === 'pll' || method === 'lifted' ? 'loss' : 'length of the gradient';
  const curves = folds.map(({ database, learningCurve }) => {
    const chart = curveChart(
      'step',
      measure,
      learningCurve.map((y, i) => ({ x: i + 1, y })),
    );
    return markup`<figure><h3>Without ${database}</h3>${chart}</figure>`;
  });
  return page(
    title,
    `${counted(folds.length, 'fold')} · ${method}: ${reason}${approximate ? ' · counts are approximate' : ''}`,
    markup`${tiles([
      [mean.auc.toFixed(3), 'area under precision-recall (AUC)'],
      [mean.cll.toFixed(3), 'conditional log-likelihood (CLL)'],
    ])}
<section><h2>Each database, left out in turn</h2>
<p>Beside the learned weights stand the weights as written, and a constant score.</p>
${table(['Left out', 'Atoms', 'AUC', 'untrained', 'constant', 'CLL', 'untrained', 'constant'], [...folds.map((fold) => [fold.database, whole(fold.atoms), ...cells(fold)]), ['Mean', '', ...cells(mean)]])}</section>
<section><h2>Learning curves</h2><div class="charts">${curves}</div></section>`,
  );
}
