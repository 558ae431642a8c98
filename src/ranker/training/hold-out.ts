import type { FactList } from '../../graph/fact-list.js';
import { Graph } from '../../graph/graph.js';
import { splitGraph } from '../../graph/split.js';
import { Random } from '../../support/random.js';
import { HELD_OUT } from '../constants.js';

/** The graph to learn on, and true facts that it lacks. */
export interface HeldOut {
  graph: Graph;
  facts: Graph;
  /** Those of them that the second stage may learn from. It meets the others as wrong answers too, so they show how it treats a missing fact. */
  labelled: Graph;
  /** How many times larger the graph is once the facts taken from it are back. */
  growth: number;
}

/**
 * The validation facts if there are enough, else a few training facts. These leave the graph while the ranker learns, so
 * that it meets them as it meets any missing fact: as wrong answers.
 */
export function holdOut(whole: Graph, valid: FactList, seed: number): HeldOut {
  const random = new Random(seed);
  const graphOf = (facts: FactList): Graph =>
    Graph.of(facts, whole.entityCount, whole.relationCount, whole.candidateCount);
  const usable = valid.filter((head, relation, tail) => !whole.has(head, relation, tail));
  if (usable.size >= HELD_OUT.fewestValid) {
    const facts = graphOf(usable);
    return { graph: whole, facts, labelled: facts, growth: 1 };
  }
  const parts = splitGraph(whole, Math.min(HELD_OUT.share, HELD_OUT.most / whole.factCount), 0, random);
  const labelled = graphOf(parts.valid.filter(() => random.next() < HELD_OUT.labelledShare));
  return {
    graph: graphOf(parts.train),
    facts: graphOf(parts.valid),
    labelled,
    growth: whole.factCount / parts.train.size,
  };
}
