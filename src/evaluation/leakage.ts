import { type Dataset, type Part, PARTS, type TrainingSummary } from '../graph/dataset.js';
import type { Progress } from '../support/progress.js';
import { counted, whole } from '../support/wording.js';

/**
 * A model keeps only a summary of its training facts. Where that is not of these training facts, the model may have seen
 * the ranked ones: very likely, if it had as many facts as all the parts have together.
 */
export function warnOfSeenFacts(
  dataset: Dataset,
  learnedFrom: TrainingSummary,
  split: 'valid' | 'test',
  progress: Progress,
): void {
  const own = dataset.trainingSummary();
  if (own.sha256 === learnedFrom.sha256) return;
  const sizeOf = (...parts: Part[]): number => dataset.graph(dataset.content.names, ...parts).factCount;
  const remedy = 'Learn it from the training facts alone.';
  if (
    [sizeOf(...PARTS), sizeOf('train', split), sizeOf(split)].includes(learnedFrom.facts) &&
    learnedFrom.facts !== own.facts
  ) {
    progress.warn(
      `The model seems to have been trained on the ${split} facts that it ranks, so these figures are too high. ${remedy}`,
    );
  } else if (learnedFrom.facts !== own.facts || learnedFrom.entities !== own.entities) {
    progress.warn(
      `The model was trained on ${counted(learnedFrom.facts, 'fact')}, not on these ${whole(own.facts)}. If any ${split} fact was among them, the figures are too high.`,
    );
  } else
    progress.warn(
      `The model was trained on other facts than these, or in another order. If any ${split} fact was among them, the figures are too high.`,
    );
}
