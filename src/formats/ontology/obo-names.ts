// How the ids of OBO stand for IRIs (OBO 1.4, section 5.9).

const OBO = 'http://purl.obolibrary.org/obo/';

/** The IRI of an id. `spaces` has those that the file declares, and under '' the ontology's own name. */
export function iriOfId(id: string, spaces: ReadonlyMap<string, string>): string {
  const [, space, local] = /^([^:]*):(.*)$/.exec(id) ?? [];
  if (space === undefined) return `${OBO}${spaces.get('') ?? 'TEMP'}#${id}`;
  if (local.startsWith('//') || space === 'urn') return id;
  return (spaces.get(space) ?? `${OBO}${space}_`) + local;
}
