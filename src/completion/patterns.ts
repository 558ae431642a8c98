// Offered facts are grouped by the rule that speaks best for each, so that a person can judge many at once.
import type { FactIds } from '../graph/fact-list.js';
import { parseValueRelation } from '../graph/value-relations.js';
import { World } from '../graph/world.js';
import type { AppliedRanker } from '../ranker/applied-ranker.js';
import { constantRule, listedRule } from '../ranker/explain/contributions.js';
import { Family } from '../ranker/features/layout.js';
import { ListedRules } from '../ranker/features/listed-rules.js';
import type { RelationModel } from '../ranker/rule-scorer.js';
import { type Clause, leaving } from '../rules/clause.js';
import { Display } from '../rules/display.js';
import type { Rule } from '../rules/rule.js';
import { evenSample } from '../support/lists.js';
import { Random } from '../support/random.js';
import { counted, whole } from '../support/wording.js';
import { PATTERN_SOURCES, PATTERN_WORK } from './constants.js';

export interface Pattern {
  /** The rule in words, and as it is written in a rule file. */
  sentence: string;
  rule: string;
  /** The graph records `holds` of the `cases` that the rule concludes. On a large graph both are estimates. */
  holds: number;
  cases: number;
  /** How many of the new facts belong to it. */
  facts: number;
}

export class Patterns {
  readonly all: Pattern[] = [];
  private readonly positions = new Map<string, number>();
  private readonly world: World;
  private readonly listed: ListedRules;
  private readonly display: Display;

  constructor(private readonly applied: AppliedRanker) {
    this.world = new World(applied.evidence);
    this.listed = new ListedRules(this.world);
    this.display = new Display(applied.dataset);
  }

  /** Files a fact under a rule as `Candidates` numbers it. Returns the pattern's position, and the fact's reason on request. */
  add(fact: FactIds, found: number[]): { pattern: number; reason: () => string } {
    const [[, relation], [side, family, number]] = [fact, found];
    const { applied, display } = this;
    const name = display.relation(applied.names.relations.name(relation));
    if (family < 0) return this.addOther(`no rule applies, but this is a usual answer of ${name}`);
    const model = applied.parts(relation)[side];
    const { clause, ground } = this.ruleOf(fact, found);
    const pattern = this.file(JSON.stringify(clause), () => {
      const rule = applied.walked.rule(clause);
      const counts =
        family === Number(Family.Listed) ? this.countListed(model, number) : this.countNaming(clause, number);
      return { sentence: this.sentenceOf(rule), rule: display.rule(rule), ...counts };
    });
    const reason = (): string => {
      const { holds, cases } = this.all[pattern];
      const facts = ground()
        .slice(0, clause.body.length)
        .map((ids) => applied.walked.fact(ids));
      return `${display.facts(facts)}. The graph records such a fact in ${whole(holds)} of ${counted(cases, 'such case')}`;
    };
    return { pattern, reason };
  }

  /** The same for all the facts of one pattern. */
  keyOf(fact: FactIds, found: number[] | undefined): string {
    return !found || found[1] < 0 ? '' : JSON.stringify(this.ruleOf(fact, found).clause);
  }

  private ruleOf([head, relation, tail]: FactIds, [side, family, number]: number[]): ReturnType<typeof listedRule> {
    const model = this.applied.parts(relation)[side];
    const [source, target] = side === 0 ? [head, tail] : [tail, head];
    return family === Number(Family.Listed)
      ? listedRule(this.world, model, number, source, target)
      : constantRule(this.world, family, number, [source, model.directed, target]);
  }

  /** For facts that a constraint or the priors give, which have no counts. */
  addOther(sentence: string, rule = ''): { pattern: number; reason: () => string } {
    return { pattern: this.file(sentence, () => ({ sentence, rule, holds: 0, cases: 0 })), reason: () => sentence };
  }

  private file(key: string, make: () => Omit<Pattern, 'facts'>): number {
    const position = this.positions.get(key) ?? this.all.push({ ...make(), facts: 0 }) - 1;
    this.positions.set(key, position);
    this.all[position].facts++;
    return position;
  }

  private sentenceOf({ body, head }: Rule): string {
    const [conditions, conclusion] = [body, head].map((atoms) =>
      this.display.facts(
        atoms.map(({ relation = '', terms }) => {
          const [from, to] = [terms[0], terms[terms.length - 1]].map(({ kind, name }) =>
            kind === 'variable' ? name.toUpperCase() : name,
          );
          return {
            head: from,
            relation,
            tail: terms.at(-1)?.kind === 'constant' && parseValueRelation(relation) ? `"${to}"` : to,
          };
        }),
      ),
    );
    return `Where ${conditions.replaceAll('; ', ' and ')}, then ${conclusion}`;
  }

  private countListed({ directed, bodies }: RelationModel, number: number): { holds: number; cases: number } {
    const { evidence } = this.applied;
    const body = bodies[number];
    const all = evidence.groupsOf(Array.isArray(body) ? body[0] : directed);
    const sources = evenSample(all, PATTERN_SOURCES).map((group) => evidence.sourceOf(group));
    let [holds, cases] = [0, 0];
    this.listed.use(directed, [body]);
    let [walked, work] = [0, 0];
    for (const source of new Random(1).shuffle(sources)) {
      if (work > PATTERN_WORK) break;
      walked++;
      this.listed.apply(source, (_rule, { entities, size, work: own }) => {
        work += own + size;
        cases += size;
        for (let i = 0; i < size; i++) if (evidence.hasEdge(source, directed, entities[i])) holds++;
      });
    }
    const scaled = (count: number): number => Math.round((count * all.length) / Math.max(1, walked));
    return { holds: scaled(holds), cases: scaled(cases) };
  }

  /** `group` holds the entities for which the body is true. */
  private countNaming({ head: [atom], constants: [named] }: Clause, group: number): { holds: number; cases: number } {
    const { evidence } = this.applied;
    const holders = evidence.targets.subarray(evidence.firstEdge(group), evidence.firstEdge(group + 1));
    return {
      holds: holders.filter((holder) => evidence.hasEdge(holder, leaving(atom, 0), named)).length,
      cases: holders.length,
    };
  }
}
