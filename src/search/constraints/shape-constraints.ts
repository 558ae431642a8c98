// SHACL shapes as constraints. SHACL closes the world, so a shape concludes nothing, and only refuses.
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { backward, type Directed, factOfEdge, forward } from '../../graph/direction.js';
import { standardName } from '../../graph/standard-names.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import type { World } from '../../graph/world.js';
import { premises } from '../../rules/binding.js';
import { atomOfEdge, type SlotAtom } from '../../rules/clause.js';
import type { Display } from '../../rules/display.js';
import type { Shape, ShapePath } from '../../rules/rule.js';
import type { Constraint } from './evaluator.js';

export interface ShapeConstraint extends Constraint {
  shape: Shape;
  component: 'minCount' | 'maxCount' | 'class' | 'in' | 'disjoint';
}

/** What one component asks of the focus node in slot 0. Its `atoms` lead to a value in slot 1. */
type Component = [
  name: ShapeConstraint['component'],
  atoms: SlotAtom[],
  fails: (world: World, focus: number, value: number) => boolean,
];

/** One constraint for each component of a shape and each way to be its target. The names must be final. */
export function shapeConstraints(
  shapes: Shape[],
  dataset: Dataset,
  names: Vocabulary,
  display: Display,
): ShapeConstraint[] {
  if (shapes.length === 0) return [];
  const recorded = dataset.graph(names, ...PARTS);
  const [type, above] = ['rdf:type', 'rdfs:subClassOf'].map((own) =>
    [...names.relations].findIndex((name) => standardName(name) === own),
  );
  const idsOf = (entities: (string | undefined)[]): Set<number> =>
    new Set(entities.map((name) => names.entities.find(name ?? '')).filter((id) => id >= 0));
  const withSubclasses = (classes: (string | undefined)[]): Set<number> => {
    const found = idsOf(classes);
    if (above >= 0)
      for (const own of found) for (const next of recorded.neighbours(own, backward(above))) found.add(next);
    return found;
  };
  /** No step, for a relation that the graph lacks. */
  const stepsOf = ({ relation, isInverse }: ShapePath): Directed[] =>
    [names.relations.find(relation)].filter((id) => id >= 0).map(isInverse ? backward : forward);
  const { rows, subjects, properties, texts, tags } = dataset.content.attributes;
  /** By entity, the different literal values that a path leads to. */
  const literalsOf = (path?: ShapePath): Map<number, Set<string>> => {
    const [property, found] = [
      path?.isInverse === false ? properties.find(path.relation) : -1,
      new Map<number, Set<string>>(),
    ];
    if (property >= 0)
      rows.forEach((subject, own, _kind, i) => {
        const entity = own === property ? names.entities.find(subjects.name(subject)) : -1;
        if (entity >= 0)
          found.set(entity, (found.get(entity) ?? new Set<string>()).add(`${tags.items[i]} ${texts[i]}`));
      });
    return found;
  };

  return shapes.flatMap((shape, number) => {
    const { targets, path, minCount = 0, maxCount = Infinity, allowed } = shape;
    const [steps, nodes, members, listed] = [
      path ? stepsOf(path) : [],
      new Set([...idsOf(targets.nodes), ...targets.paths.flatMap((own) => [...literalsOf(own).keys()])]),
      withSubclasses(targets.classes),
      idsOf(allowed ?? []),
    ];
    const ways = [
      ...targets.paths.flatMap(stepsOf).map((step) => ({ step, fits: (): boolean => true })),
      ...(type >= 0 && members.size > 0 ? [{ step: forward(type), fits: (own: number) => members.has(own) }] : []),
    ];
    const literals = literalsOf(path);
    const valuesOf = (world: World, focus: number): number[] =>
      path ? steps.flatMap((step) => world.neighbours(focus, step)) : [focus];
    const count = (world: World, focus: number): number =>
      valuesOf(world, focus).length + (literals.get(focus)?.size ?? 0);
    const choices = shape.classes.map((own) => ({ classes: withSubclasses(own), mayLack: own.includes(undefined) }));
    const lacksClass = (world: World, _focus: number, value: number): boolean => {
      const own = type < 0 ? [] : world.neighbours(value, forward(type));
      return choices.some(({ classes, mayLack }) =>
        own.length === 0 ? !mayLack : !own.some((one) => classes.has(one)),
      );
    };
    const toValue = path ? steps.map((step) => [atomOfEdge(0, step, 1)]) : [[]];
    const when = (isAsked: boolean, ...own: Component): Component[] => (isAsked ? [own] : []);
    const components = [
      ...when(minCount > 0, 'minCount', [], (world, focus) => count(world, focus) < minCount),
      ...when(maxCount < Infinity, 'maxCount', [], (world, focus) => count(world, focus) > maxCount),
      ...toValue.flatMap((atoms) => [
        ...when(maxCount < Infinity && !!path, 'maxCount', atoms, (world, focus) => count(world, focus) > maxCount),
        ...when(choices.length > 0, 'class', atoms, lacksClass),
        ...when(!!allowed, 'in', atoms, (_world, _focus, value) => !listed.has(value)),
        ...shape.disjoint
          .flatMap((relation) => stepsOf({ relation, isInverse: false }))
          .map((step): Component => ['disjoint', [...atoms, atomOfEdge(0, step, atoms.length)], () => true]),
      ]),
    ];

    return components.flatMap(([component, atoms, fails]) => {
      const value = path && atoms.length > 0 ? 1 : 0;
      const isCount = component === 'minCount' || component === 'maxCount';
      const on = path ? ` on ${path.isInverse ? 'the inverse of ' : ''}${display.relation(path.relation)}` : '';
      const origin = `sh:${component}${isCount ? ` ${shape[component]}` : ''}${on}`;
      return [...ways, ...(nodes.size > 0 ? [undefined] : [])].map((way): ShapeConstraint => ({
        shape,
        component,
        origin,
        body: [...atoms, ...(way ? [atomOfEdge(0, way.step, value + 1)] : [])],
        head: [],
        variableCount: value + (way ? 2 : 1),
        constants: [],
        distinct: false,
        weight: Infinity,
        test: (world) => (slots, fact) => {
          const [focus] = slots;
          const isFact = (...own: number[]): boolean => String(own) === String(fact);
          if (way ? !way.fits(slots[value + 1]) : !nodes.has(focus)) return false;
          // A count is listed once for its node, and not again for each value.
          if (!fact) return !(isCount && value) && fails(world, focus, slots[value]);
          // A node that was a target already gains no violation by becoming one in another way.
          const isOld =
            !atoms.some(({ head, relation, tail }) => isFact(slots[head], relation, slots[tail])) &&
            (nodes.has(focus) ||
              ways.some(({ step, fits }) =>
                world.neighbours(focus, step).some((own) => fits(own) && !isFact(...factOfEdge(focus, step, own))),
              ));
          return !isOld && fails(world, focus, slots[value]);
        },
        describe(slots) {
          const [focus] = slots;
          const facts = isCount
            ? steps.flatMap((step) =>
                Array.from(recorded.neighbours(focus, step), (own) => names.fact(...factOfEdge(focus, step, own))),
              )
            : premises(atoms.slice(0, value), slots, names);
          const because = display.facts(facts) || display.entity(names.entities.name(focus));
          return { key: `${number} ${component} ${focus} ${slots[value]}`, constraint: origin, facts, because };
        },
      }));
    });
  });
}
