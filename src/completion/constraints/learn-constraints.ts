// What never happens in this graph. Each constraint is soft, with a weight from its counts, so one dirty row does not void it.
import { type Magnitudes, ValueKind } from '../../graph/attributes.js';
import type { Dataset } from '../../graph/dataset.js';
import { backward, type Directed, forward, isBackward, relationOf, reversed } from '../../graph/direction.js';
import type { Graph } from '../../graph/graph.js';
import { isSchemaStatement, standardName } from '../../graph/standard-names.js';
import type { TableSchema } from '../../graph/table-schema.js';
import { typeRelationOf } from '../../graph/type-relation.js';
import type { Vocabulary } from '../../graph/vocabulary.js';
import { Display } from '../../rules/display.js';
import { type Atom, constant, type Rule, type Term, variable } from '../../rules/rule.js';
import { evenSample, groupBy } from '../../support/lists.js';
import { rounded } from '../../support/numeric.js';
import { Random } from '../../support/random.js';
import { CONSTRAINTS } from '../constants.js';

export interface LearnedConstraint extends Rule {
  /** What it says, in words. */
  origin: string;
  /** @internal For a limit on the answers of a slot. */
  limit?: { directed: Directed; most: number };
}

type Draft = Pick<LearnedConstraint, 'body' | 'head' | 'exists' | 'order' | 'origin' | 'limit'>;

const [x, y, a, b] = ['x', 'y', 'a', 'b'].map(variable);

export function learnConstraints(
  dataset: Dataset,
  graph: Graph,
  names: Vocabulary,
  magnitudes: Magnitudes[],
): LearnedConstraint[] {
  const miner = new ConstraintMiner(graph, names, new Display(dataset));
  for (let relation = 0; relation < graph.relationCount; relation++) {
    if (graph.relationSize(relation) < CONSTRAINTS.fewestCases || isSchemaStatement(names.relations.name(relation)))
      continue;
    for (const directed of [forward(relation), backward(relation)]) {
      miner.limit(directed);
      if (relation === miner.type) continue;
      miner.kinds(directed);
      miner.witnesses(directed);
    }
    miner.exclusions(relation);
    miner.orders(relation, magnitudes);
  }
  return miner.found;
}

class ConstraintMiner {
  readonly found: LearnedConstraint[] = [];
  readonly type: number;

  constructor(
    private readonly graph: Graph,
    private readonly names: Vocabulary,
    private readonly display: Display,
  ) {
    this.type = typeRelationOf(graph, names);
  }

  /** At most so many answers, where many entities have just that many. */
  limit(directed: Directed): void {
    const counts = new Int32Array(CONSTRAINTS.mostAnswers + 2);
    const groups = this.graph.groupsOf(directed);
    for (const group of groups) counts[Math.min(CONSTRAINTS.mostAnswers + 1, this.graph.groupSize(group))]++;
    for (let most = 1, more = groups.length - counts[1]; most <= CONSTRAINTS.mostAnswers; more -= counts[++most]) {
      if (counts[most] < CONSTRAINTS.limitShare * groups.length) continue;
      const answers = ['a', 'b', 'c', 'd', 'e'].slice(0, most + 1).map(variable);
      const head = answers.flatMap((first, i) => answers.slice(i + 1).map((second) => ({ terms: [first, second] })));
      const origin = `nothing is the ${this.role(directed)} more than ${['once', 'twice'][most - 1] ?? `${most} times`}`;
      if (
        this.keep(counts[most] + more, more, {
          body: answers.map((answer) => this.edge(x, directed, answer)),
          head,
          origin,
          limit: { directed, most },
        })
      )
        return;
    }
  }

  /** The classes that stand at one end. An entity with no class breaks nothing. */
  kinds(directed: Directed): void {
    let left = this.sourcesOf(directed)
      .map((source) => this.typesOf(source))
      .filter(({ length }) => length > 0);
    const cases = left.length;
    const classes: number[] = [];
    while (left.length > 0 && classes.length < CONSTRAINTS.mostClasses) {
      const [best, count] = commonest(left.flatMap((types) => [...types]))[0];
      if (count === 1 && left.length <= CONSTRAINTS.exceptionShare * cases) break;
      classes.push(best);
      left = left.filter((types) => !types.includes(best));
    }
    if (
      cases === 0 ||
      classes.reduce((sum, own) => sum + this.graph.fanOut(own, backward(this.type)), 0) ===
        this.graph.relationSize(this.type)
    )
      return;
    const origin = `the ${this.role(directed)} is a ${classes.map((own) => this.shown(own)).join(' or a ')}`;
    this.keep(cases, left.length, {
      body: [this.edge(x, directed, y), this.isA(x, a)],
      head: classes.map((own) => this.isA(x, this.entity(own))),
      origin,
    });
  }

  /** Every holder of one answer has a neighbour of some class, which many others lack. An entity with no such neighbours at all breaks nothing. */
  witnesses(directed: Directed): void {
    const { graph } = this;
    // With one class, every neighbour is of it.
    if (this.type < 0 || graph.sourceCount(backward(this.type)) < 2) return;
    const popular = [...graph.groupsOf(reversed(directed))].filter(
      (group) => graph.groupSize(group) >= CONSTRAINTS.fewestCases,
    );
    for (const group of popular
      .sort((p, q) => graph.groupSize(q) - graph.groupSize(p))
      .slice(0, CONSTRAINTS.witnessedAnswers)) {
      const answer = graph.sourceOf(group);
      const holders = evenSample(graph.neighbours(answer, reversed(directed)), CONSTRAINTS.witnessSample);
      const steps = holders.flatMap((holder) =>
        Array.from({ length: graph.firstGroup(holder + 1) - graph.firstGroup(holder) }, (_, i) =>
          graph.directedOf(graph.firstGroup(holder) + i),
        ),
      );
      for (const [step, cases] of commonest(steps)) {
        if (step === directed || relationOf(step) === this.type || cases < CONSTRAINTS.fewestCases) continue;
        const classesAt = (entity: number): number[] => [
          ...new Set([...graph.neighbours(entity, step).subarray(0, 50)].flatMap((next) => [...this.typesOf(next)])),
        ];
        const kin = this.typesOf(holders[0])[0];
        const others = evenSample(
          this.sourcesOf(step).filter((entity) => this.typesOf(entity).includes(kin)),
          CONSTRAINTS.witnessSample,
        );
        for (const [kind, count] of commonest(holders.flatMap(classesAt)).slice(0, 8)) {
          if (!holds(cases, cases - count)) break;
          const lacking =
            others.filter((entity) => !classesAt(entity).includes(kind)).length / Math.max(1, others.length);
          if (!isTelling(lacking, cases, cases - count)) continue;
          const origin = `the ${this.role(directed)} ${this.shown(answer)} is also the ${this.role(step)} with some ${this.shown(kind)}`;
          this.keep(cases, cases - count, {
            body: [this.edge(x, directed, this.entity(answer)), this.edge(x, step, b)],
            exists: ['a'],
            head: [this.edge(x, step, a), this.isA(a, this.entity(kind))],
            origin,
          });
        }
      }
    }
  }

  /** Two relations that never join the same two entities, though these often have both. */
  exclusions(relation: number): void {
    const { graph } = this;
    const [possible, joined] = [new Int32Array(2 * graph.relationCount), new Int32Array(2 * graph.relationCount)];
    const facts = this.sampleOf(relation);
    for (const [head, tail] of facts) {
      for (let group = graph.firstGroup(head); group < graph.firstGroup(head + 1); group++) {
        const step = graph.directedOf(group);
        if (step === forward(relation) || graph.group(tail, reversed(step)) < 0) continue;
        possible[step]++;
        if (graph.groupHas(group, tail)) joined[step]++;
      }
    }
    const steps = [...possible.keys()].filter(
      (step) => relationOf(step) >= relation && joined[step] === 0 && possible[step] >= CONSTRAINTS.exclusionCases,
    );
    for (const step of steps.sort((p, q) => possible[q] - possible[p]).slice(0, CONSTRAINTS.mostExclusions)) {
      const origin = `where X ${this.relation(relation)} Y, never ${isBackward(step) ? 'Y' : 'X'} ${this.relation(relationOf(step))} ${isBackward(step) ? 'X' : 'Y'}`;
      this.keep(possible[step], 0, {
        body: [this.edge(x, forward(relation), y), this.edge(x, step, y)],
        head: [],
        origin,
      });
    }
  }

  /** A number or date of one end that never passes one of the other, though it often would between any two. */
  orders(relation: number, magnitudes: Magnitudes[]): void {
    const facts = this.sampleOf(relation);
    const valuesAt = (end: number): { own: Magnitudes; values: number[] }[] =>
      magnitudes
        .map((own) => ({ own, values: facts.map((fact) => own.of.get(fact[end]) ?? NaN) }))
        .filter(({ values }) => values.filter(Number.isFinite).length >= CONSTRAINTS.fewestCases);
    const tails = valuesAt(1);
    for (const [head, tail] of valuesAt(0).flatMap((first) =>
      tails.filter(({ own }) => own.kind === first.own.kind).map((second) => [first, second]),
    )) {
      const known = [...facts.keys()].filter((i) => Number.isFinite(head.values[i] + tail.values[i]));
      // Rows that were loaded together share their dates, and are one case.
      if (new Set(known.map((i) => `${head.values[i]} ${tail.values[i]}`)).size < CONSTRAINTS.fewestCases) continue;
      const shuffled = new Random(1).shuffle([...known]);
      for (const sign of [1, -1]) {
        const passing = (others: number[]): number =>
          known.filter((i, place) => sign * (head.values[i] - tail.values[others[place]]) > 0).length;
        const broken = passing(known);
        if (!isTelling(passing(shuffled) / known.length, known.length, broken)) continue;
        const atoms = [
          { relation: head.own.property, terms: [x] },
          { relation: tail.own.property, terms: [y] },
        ];
        const [earlier, later] = sign > 0 ? atoms : atoms.reverse();
        const [first, second] = [earlier, later].map(
          ({ relation: property, terms }) => `${terms[0].name.toUpperCase()}'s ${this.display.relation(property)}`,
        );
        const origin = `where X ${this.relation(relation)} Y, ${first} is never ${head.own.kind === ValueKind.Number ? 'above' : 'after'} ${second}`;
        this.keep(known.length, broken, {
          body: [this.edge(x, forward(relation), y)],
          head: [],
          order: { earlier, later },
          origin,
        });
      }
    }
  }

  private keep(cases: number, broken: number, draft: Draft): boolean {
    if (!holds(cases, broken)) return false;
    this.found.push({
      ...draft,
      weight: rounded(Math.log((cases - broken + 1) / (broken + 1)), 2),
      support: cases - broken,
      bodySize: cases,
    });
    return true;
  }

  private sourcesOf(directed: Directed): number[] {
    return evenSample(this.graph.groupsOf(directed), CONSTRAINTS.sample).map((group) => this.graph.sourceOf(group));
  }

  private sampleOf(relation: number): number[][] {
    const facts = this.graph.facts(relation);
    return evenSample(
      new Int32Array(facts.size).map((_, i) => i),
      CONSTRAINTS.sample,
    ).map((i) => [facts.head(i), facts.tail(i)]);
  }

  private typesOf(entity: number): Int32Array {
    return this.type < 0 ? new Int32Array(0) : this.graph.neighbours(entity, forward(this.type));
  }

  private edge(from: Term, directed: Directed, to: Term): Atom {
    return {
      relation: this.names.relations.name(relationOf(directed)),
      terms: isBackward(directed) ? [to, from] : [from, to],
    };
  }

  private isA(entity: Term, kind: Term): Atom {
    return this.edge(entity, forward(this.type), kind);
  }

  private entity(id: number): Term {
    return constant(this.names.entities.name(id));
  }

  private shown(id: number): string {
    return this.display.entity(this.names.entities.name(id));
  }

  private relation(id: number): string {
    return this.display.relation(this.names.relations.name(id));
  }

  private role(directed: Directed): string {
    return `${isBackward(directed) ? 'tail' : 'head'} of ${this.relation(relationOf(directed))}`;
  }
}

function holds(cases: number, broken: number): boolean {
  return cases >= CONSTRAINTS.fewestCases && broken <= CONSTRAINTS.exceptionShare * cases;
}

/** Whether chance alone, which breaks it at this rate, would have broken it far more often. */
function isTelling(rate: number, cases: number, broken: number): boolean {
  return rate >= 0.1 && rate * cases >= 8 * (broken + 1);
}

/** Each item with its count, the commonest first. */
function commonest(items: number[]): [number, number][] {
  return Array.from(
    groupBy(items, (item) => item),
    ([item, all]): [number, number] => [item, all.length],
  ).sort((p, q) => q[1] - p[1] || p[0] - q[0]);
}

/** Whether a constraint only says what the tables declare: that a cell has one value, or whose rows a link joins. @internal */
export function restatesKey({ limit, body, head, exists }: LearnedConstraint, tables: readonly TableSchema[]): boolean {
  const { relation = '' } = body[0];
  const isCell = tables.some(({ isJoin, columns }) => !isJoin && columns.some((own) => own.relation === relation));
  if (limit)
    return !isBackward(limit.directed) && (isCell || (tables.length > 0 && standardName(relation) === 'rdf:type'));
  const isOfClasses = !exists && head[0]?.relation !== undefined;
  return isOfClasses && (isCell || tables.some(({ isJoin, name }) => isJoin && name === relation));
}
