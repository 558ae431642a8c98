// Turns scores into probabilities, by facts that the ranker never trained on (docs/probabilities.md).
import { forward } from '../graph/direction.js';
import type { FactList } from '../graph/fact-list.js';
import { Graph } from '../graph/graph.js';
import { splitGraph } from '../graph/split.js';
import { afterGrowth, fitUnlabelled } from '../learning/calibration-fit.js';
import { rateFor } from '../learning/calibration-sample.js';
import { sampleCalibration } from '../parallel/tasks.js';
import type { Calibration } from '../scoring/calibration.js';
import type { RelationParts } from '../scoring/pair-scorer.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import type { Context } from './context.js';

const HELD_OUT = { most: 2000, fewestValid: 200, share: 0.1, fewestReliable: 30 };
/** Queries asked in search of absent facts: this many, and some more for each relation. */
const QUERIES = { base: 3000, perRelation: 20 };

/** The graph to learn on, and true facts that it lacks. */
export interface HeldOut {
  graph: Graph;
  facts: Graph;
  /** How many times larger the graph is once the facts taken from it are back. */
  growth: number;
}

/**
 * The validation facts if there are enough, else a few training facts. These leave the graph while the ranker learns, so
 * that it meets them as it meets any missing fact: as wrong answers.
 */
export function holdOut(whole: Graph, valid: FactList, seed: number): HeldOut {
  const random = new Random(seed);
  const graphOf = (facts: FactList): Graph => Graph.of(facts, whole.entityCount, whole.relationCount);
  const usable = valid.filter((head, relation, tail) => !whole.has(head, relation, tail));
  if (usable.size >= HELD_OUT.fewestValid) {
    const chosen = new Set(random.permutation(usable.size).subarray(0, HELD_OUT.most));
    return { graph: whole, facts: graphOf(usable.filter((_head, _relation, _tail, i) => chosen.has(i))), growth: 1 };
  }
  const parts = splitGraph(whole, Math.min(HELD_OUT.share, HELD_OUT.most / whole.factCount), 0, random);
  return { graph: graphOf(parts.train), facts: graphOf(parts.valid), growth: whole.factCount / parts.train.size };
}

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
  { seed, constantRules, completeness }: { seed: number; constantRules: boolean; completeness?: number },
  { runner, progress }: Context,
): Promise<Calibration> {
  const { graph, growth } = heldOut;
  const rate = rateFor(graph, QUERIES.base + QUERIES.perRelation * graph.relationCount);
  const samples = await runner.run(sampleCalibration, {
    label: 'Calibrating',
    graphs: [graph, heldOut.facts],
    shared: { seed, constantRules, rate },
    inputs: parts,
    size: ([{ directed }]) => graph.sourceCount(directed) + graph.sourceCount(directed + 1),
  });
  const count = heldOut.facts.factCount;
  if (count < HELD_OUT.fewestReliable) {
    progress.warn(`Only ${counted(count, 'fact')} could be held out to calibrate on, so the probabilities are rough.`);
  }
  return afterGrowth(
    fitUnlabelled(samples, graph.relationCount, anchoredFacts(graph), completeness && completeness / growth),
    growth,
    completeness,
  );
}
