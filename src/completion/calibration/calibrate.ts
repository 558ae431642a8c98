// Turns scores into probabilities, by facts that the ranker never trained on (docs/probabilities.md).
import { forward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import type { Context } from '../../parallel/runner.js';
import type { RelationParts } from '../../ranker/pair-scorer.js';
import type { Scoring } from '../../ranker/rule-scorer.js';
import type { HeldOut } from '../../ranker/training/hold-out.js';
import { counted } from '../../support/wording.js';
import { FEWEST_TO_CALIBRATE } from '../constants.js';
import { sampleCalibration } from '../tasks.js';
import { afterGrowth, fitUnlabelled } from './calibration-fit.js';
import { rateFor } from './calibration-sample.js';
import type { Calibration } from './calibration.js';

/** Queries asked in search of absent facts: this many, and some more for each relation. */
const QUERIES = { base: 3000, perRelation: 20 };

/** A fact that is all we know of an entity is not like a held-out one: were it missing, the entity would be too. */
function anchoredFacts(graph: Graph): number {
  let count = 0;
  for (let relation = 0; relation < graph.relationCount; relation++) {
    graph.forEachEdge(
      forward(relation),
      (head, tail) => (count += Math.min(graph.degree(head), graph.degree(tail)) > 1 ? 1 : 0),
    );
  }
  return Math.max(1, count);
}

export async function calibrate(
  parts: RelationParts[],
  heldOut: HeldOut,
  scoring: Scoring,
  { seed, completeness }: { seed: number; completeness?: number },
  { runner, progress }: Context,
): Promise<Calibration> {
  const { graph, growth } = heldOut;
  const rate = rateFor(graph, QUERIES.base + QUERIES.perRelation * graph.relationCount);
  const samples = await runner.run(sampleCalibration, {
    label: 'Calibrating',
    graphs: [graph, heldOut.facts],
    shared: { seed, scoring, rate },
    inputs: parts,
    size: ([{ directed }]) => graph.sourceCount(directed) + graph.sourceCount(directed + 1),
  });
  const count = heldOut.facts.factCount;
  if (count < FEWEST_TO_CALIBRATE) {
    progress.warn(`Only ${counted(count, 'fact')} could be held out to calibrate on, so the probabilities are rough.`);
  }
  return afterGrowth(
    fitUnlabelled(samples, graph.relationCount, anchoredFacts(graph), completeness && completeness / growth),
    growth,
    completeness,
  );
}
