import { countBelow } from '../support/lists.js';
import { marginalMetrics } from './marginals.js';

export interface Classification {
  /** With a fact called true from a probability of 0.5. */
  accuracy: number;
  precision: number;
  recall: number;
  f1: number;
  /** The chance that a true fact is put above a false one, with a tie counted as half: the area under the ROC curve. */
  auc?: number;
  /** The area under the precision-recall curve. */
  averagePrecision?: number;
  /** The mean gap between probability and the share that is true, over ten bins of equal width. */
  calibrationError: number;
  reliability: ReliabilityBin[];
  trueFacts: number;
  falseFacts: number;
}

const BINS = 10;

export function classification(ofTrue: ArrayLike<number>, ofFalse: ArrayLike<number>): Classification {
  const bins = Array.from({ length: BINS }, () => ({ sum: 0, hits: 0, facts: 0 }));
  const [missed, found] = [ofFalse, ofTrue].map((probabilities, label) => {
    const all = Array.from(probabilities);
    for (const probability of all) {
      const bin = bins[Math.min(BINS - 1, Math.floor(probability * BINS))];
      bin.sum += probability;
      bin.hits += label;
      bin.facts++;
    }
    return all.filter((probability) => probability >= 0.5).length;
  });
  const total = ofTrue.length + ofFalse.length;
  const rising = Float64Array.from(ofFalse).sort();
  const beaten = Array.from(ofTrue).reduce(
    (sum, own) => sum + (countBelow(rising, own, false) + countBelow(rising, own, true)) / 2,
    0,
  );
  const all = [...Array.from(ofTrue), ...rising];
  return {
    auc: beaten / Math.max(1, ofTrue.length * ofFalse.length),
    averagePrecision: marginalMetrics(
      all,
      all.map((_, i) => i < ofTrue.length),
    ).auc,
    accuracy: (found + ofFalse.length - missed) / total,
    precision: found / Math.max(1, found + missed),
    recall: found / Math.max(1, ofTrue.length),
    f1: (2 * found) / Math.max(1, found + missed + ofTrue.length),
    calibrationError: bins.reduce((gap, { sum, hits }) => gap + Math.abs(sum - hits), 0) / total,
    reliability: bins
      .filter(({ facts }) => facts > 0)
      .map(({ sum, hits, facts }) => ({ predicted: sum / facts, observed: hits / facts, facts })),
    trueFacts: ofTrue.length,
    falseFacts: ofFalse.length,
  };
}

/** Facts of some range of probability, in the sample that a calibration was fitted on. */
export interface ReliabilityBin {
  predicted: number;
  observed: number;
  /** How many facts the bin stands for. */
  facts: number;
}

export interface Classified extends Classification {
  /** Where the probabilities come from. */
  decision: string;
}
