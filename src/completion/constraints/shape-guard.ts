// SHACL closes the world: a shape concludes nothing, and only refuses. So shapes check facts, and are no clauses.
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { backward, forward } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { standardName } from '../../graph/standard-names.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { Display } from '../../rules/display.js';
import type { Shape, ShapePath } from '../../rules/rule.js';
import type { Gap } from '../slots/gaps.js';
import type { Chosen } from './consistent-choice.js';
import type { Violation } from './constraints.js';

/** A node that breaks a shape: with too few or too many values, or with one that does not fit. */
interface Fault {
  shape: Shape;
  focus: number;
  kind: 'few' | 'many' | 'class' | 'in' | 'disjoint';
  value?: number;
}

export class ShapeGuard {
  private readonly added = new Map<string, number[]>();
  private readonly recorded: Graph;
  private readonly type: ShapePath;
  private readonly above: ShapePath;
  /** How many literal values each subject has under a property that a shape counts. */
  private readonly literals = new Map<string, number>();

  constructor(
    private readonly shapes: Shape[],
    private readonly dataset: Dataset,
    private readonly names: Vocabulary,
  ) {
    this.recorded = dataset.graph(names, ...PARTS);
    [this.type, this.above] = ['rdf:type', 'rdfs:subClassOf'].map((own) => ({
      relation: [...names.relations].find((name) => standardName(name) === own) ?? own,
      isInverse: false,
    }));
    const { rows, subjects, properties } = dataset.content.attributes;
    const counted = new Set(shapes.map(({ path }) => path?.relation));
    rows.forEach((subject, property) => {
      if (!counted.has(properties.name(property))) return;
      const key = `${names.entities.find(subjects.name(subject))} ${properties.name(property)}`;
      this.literals.set(key, 1 + (this.literals.get(key) ?? 0));
    });
  }

  /** Whether a fact breaks a shape in a way that no other new fact could mend. */
  overfills(head: number, relation: number, tail: number): boolean {
    return (
      this.shapes.length > 0 &&
      this.faultsFrom(head, relation, tail, false).some(({ kind }) => kind !== 'few' && kind !== 'class')
    );
  }

  /** Takes the facts in turn, and keeps those that add no violation. A refused one gets a second turn, since a later one may be the type that it needed. */
  admit<Own extends Pick<Chosen, 'head' | 'relation' | 'tail'>>(facts: Own[]): Own[] {
    const isRefused = ({ head, relation, tail }: Own): boolean =>
      this.faultsFrom(head, relation, tail, true).length > 0;
    const refused = new Set(facts.filter(isRefused).filter(isRefused));
    return facts.filter((fact) => !refused.has(fact));
  }

  violations(): Violation[] {
    const display = new Display(this.dataset);
    return this.recordedFaults().map(({ shape, focus, kind, value }) => {
      const { path, minCount, maxCount } = shape;
      const values = value === undefined ? this.valuesOf(focus, path) : [value];
      const [own, others] = [this.names.entities.name(focus), values.map((id) => this.names.entities.name(id))];
      const facts = path
        ? others.map((other) => ({
            head: path.isInverse ? other : own,
            relation: path.relation,
            tail: path.isInverse ? own : other,
          }))
        : [];
      const what = {
        few: `sh:minCount ${minCount}`,
        many: `sh:maxCount ${maxCount}`,
        class: 'sh:class',
        in: 'sh:in',
        disjoint: 'sh:disjoint',
      }[kind];
      const on = path ? ` on ${path.isInverse ? 'the inverse of ' : ''}${display.relation(path.relation)}` : '';
      return { constraint: what + on, facts, because: display.facts(facts) || display.entity(own) };
    });
  }

  /** The slots with fewer answers than a shape asks for. */
  gaps(): Gap[] {
    return this.recordedFaults().flatMap(({ shape: { path, minCount }, focus, kind }) =>
      kind === 'few' && path
        ? [
            {
              entity: this.names.entities.name(focus),
              relation: path.relation,
              side: path.isInverse ? 'head' : 'tail',
              probability: 1,
              reason: `a shape asks for at least ${minCount}`,
            },
          ]
        : [],
    );
  }

  private recordedFaults(): Fault[] {
    const entities = this.shapes.length > 0 ? Array.from({ length: this.recorded.entityCount }, (_, id) => id) : [];
    return this.shapes.flatMap((shape) =>
      entities.flatMap((focus) =>
        this.isTarget(shape, focus) ? this.faultsOf(shape, focus, this.valuesOf(focus, shape.path)) : [],
      ),
    );
  }

  /** The faults that a fact would add. With `keeps`, one that adds none stays. */
  private faultsFrom(head: number, relation: number, tail: number, keeps: boolean): Fault[] {
    const ends = [head, tail];
    const all = (): Fault[] =>
      this.shapes.flatMap((shape) =>
        ends.flatMap((focus, side) => {
          if (!this.isTarget(shape, focus)) return [];
          // Only the other end can be a new value. A node that has just become a target has all its values checked.
          const values = this.valuesOf(focus, shape.path);
          return this.faultsOf(
            shape,
            focus,
            targeted.has(`${this.shapes.indexOf(shape)} ${focus}`) && shape.path
              ? values.filter((value) => value === ends[1 - side])
              : values,
          );
        }),
      );
    const targeted = new Set(
      this.shapes.flatMap((shape, i) =>
        ends.filter((focus) => this.isTarget(shape, focus)).map((focus) => `${i} ${focus}`),
      ),
    );
    const before = all();
    const name = this.names.relations.name(relation);
    const lists = ends.map((end, side) => {
      const key = `${end} ${side === 1} ${name}`;
      this.added.set(key, [...(this.added.get(key) ?? []), ends[1 - side]]);
      return key;
    });
    const grows = ({ shape, kind, focus }: Fault): boolean =>
      kind === 'many' && shape.path?.relation === name && focus === ends[Number(shape.path.isInverse)];
    const faults = all().filter(
      (own) =>
        grows(own) ||
        !before.some(
          (old) =>
            old.shape === own.shape && old.focus === own.focus && old.kind === own.kind && old.value === own.value,
        ),
    );
    if (!keeps || faults.length > 0) for (const key of lists) this.added.get(key)?.pop();
    return faults;
  }

  private faultsOf(shape: Shape, focus: number, values: number[]): Fault[] {
    const { path, minCount = 0, maxCount = Infinity, classes, allowed, disjoint } = shape;
    const count =
      this.valuesOf(focus, path).length +
      (path?.isInverse === false ? (this.literals.get(`${focus} ${path.relation}`) ?? 0) : 0);
    const faults: Fault[] =
      count < minCount || count > maxCount ? [{ shape, focus, kind: count < minCount ? 'few' : 'many' }] : [];
    for (const value of values) {
      const own = classes.length > 0 ? this.classesOf(value) : [];
      if (
        !classes.every((choice) => choice.some((name) => (name === undefined ? own.length === 0 : own.includes(name))))
      )
        faults.push({ shape, focus, kind: 'class', value });
      if (allowed && !allowed.includes(this.names.entities.name(value)))
        faults.push({ shape, focus, kind: 'in', value });
      if (disjoint.some((relation) => this.valuesOf(focus, { relation, isInverse: false }).includes(value)))
        faults.push({ shape, focus, kind: 'disjoint', value });
    }
    return faults;
  }

  private isTarget({ targets: { classes, nodes, paths } }: Shape, entity: number): boolean {
    return (
      nodes.includes(this.names.entities.name(entity)) ||
      paths.some((path) => this.valuesOf(entity, path).length > 0) ||
      (classes.length > 0 && this.classesOf(entity).some((name) => classes.includes(name)))
    );
  }

  private classesOf(entity: number): string[] {
    const found = new Set(this.valuesOf(entity, this.type));
    for (const own of found) for (const next of this.valuesOf(own, this.above)) found.add(next);
    return Array.from(found, (id) => this.names.entities.name(id));
  }

  private valuesOf(entity: number, path: ShapePath | undefined): number[] {
    if (!path) return [entity];
    const relation = this.names.relations.find(path.relation);
    const recorded =
      relation < 0 ? [] : this.recorded.neighbours(entity, path.isInverse ? backward(relation) : forward(relation));
    return [...recorded, ...(this.added.get(`${entity} ${path.isInverse} ${path.relation}`) ?? [])];
  }
}
