// A literal value becomes evidence as an edge to a node that stands for it. The edge's relation is named after its property.

const KINDS = ['value', 'word', 'rare word', 'first word', 'stem', 'range', 'next text'] as const;
export type ValueEdge = (typeof KINDS)[number];

/** The property of the words in an entity's own name. */
export const OWN_NAME = 'its name';

const PATTERN = new RegExp(`^(${KINDS.join('|')}) of (.+)$`, 's');

export function valueRelation(kind: ValueEdge, property: string): string {
  return `${kind} of ${property}`;
}

export function parseValueRelation(name: string): { kind: ValueEdge; property: string } | undefined {
  const parts = PATTERN.exec(name);
  return parts ? { kind: parts[1] as ValueEdge, property: parts[2] } : undefined;
}
