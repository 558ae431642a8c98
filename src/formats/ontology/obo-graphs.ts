// OBO Graphs JSON. An edge between two classes is an existential restriction.
import { z } from 'zod';
import { InputError } from '../../support/errors.js';
import { type FactSink, literalOf } from '../fact-sink.js';
import { readJson } from '../json-file.js';
import type { Source } from '../sources/source.js';
import { Axioms } from './axioms.js';

const text = z.object({ val: z.string().optional() });
const ids = z.array(z.string()).default([]);
const GRAPH = z.object({
  nodes: z
    .array(
      z.object({
        id: z.string(),
        lbl: z.string().nullish(),
        type: z.string().nullish(),
        meta: z
          .object({
            deprecated: z.boolean().optional(),
            definition: text.nullish(),
            synonyms: z.array(text).default([]),
          })
          .nullish(),
      }),
    )
    .default([]),
  edges: z.array(z.object({ sub: z.string(), pred: z.string(), obj: z.string() })).default([]),
  propertyChainAxioms: z.array(z.object({ predicateId: z.string(), chainPredicateIds: ids })).default([]),
  equivalentNodesSets: z.array(z.object({ nodeIds: ids })).default([]),
  domainRangeAxioms: z
    .array(
      z.object({
        predicateId: z.string(),
        domainClassIds: ids,
        rangeClassIds: ids,
        allValuesFromEdges: z.array(z.unknown()).default([]),
      }),
    )
    .default([]),
  logicalDefinitionAxioms: z.array(z.unknown()).default([]),
});

/** The edges that stand for themselves. */
export const OWN_EDGES = new Map(
  Object.entries({
    is_a: 'rdfs:subClassOf',
    subPropertyOf: 'rdfs:subPropertyOf',
    inverseOf: 'owl:inverseOf',
    type: 'rdf:type',
  }),
);

export async function readOboGraphs(source: Source, fileNumber: number, sink: FactSink): Promise<void> {
  const parsed = z
    .object({ graphs: z.array(GRAPH) })
    .safeParse(await readJson(source, 'Correct the file. If it was cut short, copy it again.'));
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    throw new InputError(`${path.join('.')} is not as OBO Graphs have it (${message})`, 'Export the ontology again.', {
      file: source.file,
    });
  }
  const axioms = new Axioms(fileNumber, sink);
  for (const graph of parsed.data.graphs) {
    const others = new Set(graph.nodes.filter(({ type }) => type && type !== 'CLASS').map(({ id }) => id));
    for (const { id, lbl, meta } of graph.nodes) {
      if (!others.has(id)) axioms.declare(id, 'Class');
      if (lbl) axioms.label(id, lbl);
      if (meta?.deprecated) axioms.deprecate(id);
      if (meta?.definition?.val) sink.attribute(id, 'def', literalOf(meta.definition.val));
      for (const { val } of meta?.synonyms ?? []) if (val) sink.attribute(id, 'synonym', literalOf(val));
    }
    for (const { sub, pred, obj } of graph.edges) {
      const term = OWN_EDGES.get(pred);
      if (term) axioms.state(sub, term, obj);
      else if (others.has(sub) || others.has(obj)) sink.fact(sub, pred, obj, true);
      else axioms.some(sub, pred, obj);
    }
    for (const { predicateId, chainPredicateIds } of graph.propertyChainAxioms)
      axioms.chain(predicateId, chainPredicateIds);
    for (const { nodeIds } of graph.equivalentNodesSets)
      for (const other of nodeIds.slice(1)) axioms.state(nodeIds[0], 'owl:equivalentClass', other);
    for (const { predicateId, domainClassIds, rangeClassIds, allValuesFromEdges } of graph.domainRangeAxioms) {
      for (const own of domainClassIds) axioms.state(predicateId, 'rdfs:domain', own);
      for (const own of rangeClassIds) axioms.state(predicateId, 'rdfs:range', own);
      allValuesFromEdges.forEach(() => sink.passOver('owl:allValuesFrom'));
    }
    graph.logicalDefinitionAxioms.forEach(() => sink.passOver('owl:intersectionOf'));
  }
}
