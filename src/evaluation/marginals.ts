export interface MarginalMetrics {
  /** The mean log-probability of each atom's true value. */
  cll: number;
  /** The area under the precision-recall curve, as average precision. Tied atoms enter together. */
  auc: number;
}

/** A sampler never sees a rare value, so probabilities are kept this far from 0 and 1. */
const LEAST = 1e-4;

export function marginalMetrics(probabilities: ArrayLike<number>, labels: ArrayLike<boolean>): MarginalMetrics {
  const order = Array.from(labels, (_, i) => i).sort((a, b) => probabilities[b] - probabilities[a]);
  let [logs, area, found, credited] = [0, 0, 0, 0];
  order.forEach((atom, place) => {
    logs += Math.log(LEAST + (1 - 2 * LEAST) * (labels[atom] ? probabilities[atom] : 1 - probabilities[atom]));
    if (labels[atom]) found++;
    if (probabilities[order[place + 1]] === probabilities[atom]) return;
    area += ((found - credited) * found) / (place + 1);
    credited = found;
  });
  return { cll: logs / order.length, auc: found > 0 ? area / found : 0 };
}
