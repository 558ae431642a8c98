// The names that RDF, RDFS and OWL give a meaning to.

export const NAMESPACES = {
  rdf: 'http://www.w3.org/1999/02/22-rdf-syntax-ns#',
  rdfs: 'http://www.w3.org/2000/01/rdf-schema#',
  owl: 'http://www.w3.org/2002/07/owl#',
  xsd: 'http://www.w3.org/2001/XMLSchema#',
};

/** `rdf:type` for a standard term, whether it is written so or in full. */
export function standardName(name: string): string | undefined {
  if (!name.includes(':')) return undefined;
  const bare = name.replace(/^<(.*)>$/, '$1');
  for (const [prefix, namespace] of Object.entries(NAMESPACES)) {
    if (bare.startsWith(`${prefix}:`)) return bare;
    if (bare.startsWith(namespace)) return `${prefix}:${bare.slice(namespace.length)}`;
  }
  return undefined;
}

export const SHACL = 'http://www.w3.org/ns/shacl#';

export function isBlank(name: string): boolean {
  return name.startsWith('_:');
}

/** Relations that describe the schema, and so are not for completing. */
export function isSchemaRelation(name: string): boolean {
  return (
    name.startsWith(SHACL) ||
    /^(rdfs:(domain|range|subPropertyOf)|rdf:(first|rest)|owl:(?!sameAs|differentFrom).*)$/.test(
      standardName(name) ?? '',
    )
  );
}

/** Relations whose facts are statements about the schema. Rules may walk a class hierarchy, but nothing is added to it. */
export function isSchemaStatement(name: string): boolean {
  return isSchemaRelation(name) || /^rdfs:(subClassOf|isDefinedBy)$/.test(standardName(name) ?? '');
}

/** A blank node cannot be named from another file, and RDF's own vocabulary is not the user's to complete. */
export function isOwnName(name: string): boolean {
  return !isBlank(name) && !standardName(name) && !name.startsWith(SHACL);
}

/** Whether a relation says that two names are, or are not, of one thing. */
export function isIdentity(relation: string): boolean {
  return /^owl:(sameAs|differentFrom)$/.test(standardName(relation) ?? '');
}
