// Which entities are the rows of one table: those of one class, or without classes those that have the same properties.
import { countBy } from '../support/lists.js';

/** Of an entity's classes, the narrowest with this many members is its table. */
const FEWEST_MEMBERS = 30;

/** Visits every statement as its subject and a number for its property. */
export type Statements = (visit: (subject: number, property: number) => void) => void;

/**
 * By entity, the class of its table, or -1 if nothing is said of it. `types` visits every entity with each of its classes.
 * Entities without a class join the table in which their commonest property mostly stands, or else get `-2 - property`.
 */
export function classesOf(
  entityCount: number,
  types: Statements,
  statements: Statements,
  mayJoin: (own: number) => boolean,
): Int32Array {
  const classes = new Int32Array(entityCount).fill(-1);
  const members = new Int32Array(entityCount);
  types((_entity, own) => members[own]++);
  const rank = (own: number): number =>
    members[own] >= FEWEST_MEMBERS ? members[own] : entityCount + 2 * FEWEST_MEMBERS - members[own];
  types((entity, own) => {
    if (classes[entity] < 0 || rank(own) < rank(classes[entity])) classes[entity] = own;
  });

  const sizes: number[] = [];
  let hasUntyped = false;
  statements((subject, property) => {
    sizes[property] = (sizes[property] ?? 0) + 1;
    hasUntyped ||= classes[subject] < 0;
  });
  if (!hasUntyped) return classes;
  const commonest = new Int32Array(entityCount).fill(-1);
  statements((subject, property) => {
    const own = commonest[subject];
    if (own < 0 || (sizes[property] - sizes[own] || own - property) > 0) commonest[subject] = property;
  });
  const homes: Map<number, number>[] = [];
  statements((subject, property) => {
    const own = classes[subject];
    if (own < 0 || mayJoin(own)) countBy((homes[property] ??= new Map()), own >= 0 ? own : -2 - commonest[subject]);
  });
  const known = new Map<number, number>();
  // A home is a class, or a property that is at least as common. So this ends.
  const homeOf = (property: number): number => {
    if (!known.has(property)) {
      const [best] = [...homes[property]].reduce((a, b) => (b[1] > a[1] ? b : a));
      known.set(property, best >= 0 || best === -2 - property ? best : homeOf(-2 - best));
    }
    return known.get(property) ?? -1;
  };
  return classes.map((own, entity) => (own >= 0 || commonest[entity] < 0 ? own : homeOf(commonest[entity])));
}
