// Finds the records that are one thing: in each table of one source, or in the tables of two that hold the same.
import type { Fact } from '../../graph/vocabulary.js';
import { isBlank, isIdentity, standardName } from '../../graph/standard-names.js';
import { corpusOf } from '../../matching/corpus.js';
import { joinFields, pairByValues } from '../../matching/fields.js';
import type { Label } from '../../matching/pairs.js';
import { resolve } from '../../matching/resolve.js';
import type { Context } from '../../parallel/runner.js';
import { InputError, suggestion } from '../../support/errors.js';
import { Partition } from '../../support/partition.js';
import { LEAST_RIVAL } from '../constants.js';
import type { Proposal } from '../records/proposals.js';
import type { Decision } from '../review/decisions.js';
import { Merges, type Side } from './merges.js';
import { OTHER_MARK, type Source } from './sources.js';

/** What was compared, and what came of it. */
export interface MatchedTable {
  table: string;
  records: number;
  /** With two sources: the other's table, and the columns that were taken to hold the same. */
  otherTable?: string;
  otherRecords?: number;
  columns?: [string, string][];
  merges: number;
  /** The columns in which records that look alike mostly differ, so that they are taken for different things. */
  toldApartBy?: string[];
  /** Whether a source has several records of one thing, so that a record may have several partners. */
  isRepeating?: boolean;
}

export interface MatchRequest {
  minProbability: number;
  tables?: string[];
  /** Whether a source of just two tables with no link between them is taken for two sources. */
  isAcross?: boolean;
  /** On merges. */
  verdicts: Decision[];
}

export class Matcher {
  /** The records that are known or found to be one, as the number of their source and their name. */
  private readonly same = new Partition<string>();
  private readonly known: (Fact & { isSame: boolean })[];

  constructor(
    private readonly sources: Source[],
    private readonly request: MatchRequest,
    private readonly context: Context,
  ) {
    const stated = sources.flatMap(({ dataset: { content } }) => {
      const isWanted = Array.from(content.names.relations, isIdentity);
      const facts: Matcher['known'] = [];
      for (const [list, isTrue] of [
        [content.train, true],
        [content.falseFacts, false],
      ] as const)
        list.forEach((...[head, relation, tail]) => {
          const fact = isWanted[relation] ? content.names.fact(head, relation, tail) : undefined;
          const isSameAs = fact && standardName(fact.relation) === 'owl:sameAs';
          if (fact && (isTrue || isSameAs)) facts.push({ ...fact, isSame: isTrue && !!isSameAs });
        });
      return facts;
    });
    this.known = [...stated, ...request.verdicts.map((own) => ({ ...own, isSame: own.verdict === 'accept' }))];
  }

  /** A table whose links lead to matched records is compared once more, now that those count as one. */
  async match(): Promise<{ proposals: Proposal[]; tables: MatchedTable[] }> {
    const all = this.jobs();
    const chosen = this.chosenOf(all);
    const jobs = all.filter((sides) => chosen.includes(sides) || chosen.some((own) => this.isLinked(own, sides)));
    const results = new Map<Side[], { proposals: Proposal[]; summary: MatchedTable; joined: number; turn: number }>();
    let turn = 0;
    for (const sides of [...jobs, ...chosen]) {
      const last = results.get(sides)?.turn;
      const isStale =
        last === undefined ||
        [...results].some(([other, own]) => own.joined > 0 && own.turn >= last && this.isLinked(sides, other));
      if (isStale) results.set(sides, { ...(await this.matchTables(sides)), turn: turn++ });
    }
    const wanted = chosen.flatMap((sides) => results.get(sides) ?? []);
    return { proposals: wanted.flatMap(({ proposals }) => proposals), tables: wanted.map(({ summary }) => summary) };
  }

  private jobs(): Side[][] {
    const sides = this.sources.map((source) =>
      source.records.tables.map((table) => ({ source, table, name: source.nameOf(table) })),
    );
    const isTwo = this.request.isAcross && sides[0].length === 2 && this.sources[0].dataset.content.tables.length === 2;
    if (isTwo && sides[0].every(({ source, table }) => source.linkedTables(table).size === 0)) return [sides[0]];
    if (sides.length === 1) return sides[0].filter(({ table }) => table.entities.length > 1).map((own) => [own]);
    if (sides.every(({ length }) => length === 1)) return [sides.flat()];
    return pairByValues(sides, ({ source, table }) => source.fieldsOf(table, () => '', false));
  }

  private chosenOf(jobs: Side[][]): Side[][] {
    const { tables } = this.request;
    const namesOf = ({ source, table }: Side): string[] => [
      source.nameOf(table),
      table.name,
      table.name.replace(/^.*[/#]/, ''),
    ];
    const isCalled = (sides: Side[], name: string): boolean =>
      sides.flatMap(namesOf).some((own) => own.toLowerCase() === name.toLowerCase());
    const unknown = tables?.find((name) => !jobs.some((sides) => isCalled(sides, name)));
    if (unknown !== undefined)
      throw new InputError(
        `there is no table or class "${unknown}" to match`,
        `${suggestion(
          unknown,
          jobs.flat().map((own) => namesOf(own)[0]),
        )}"lacuna stats" lists what was read.`,
      );
    return jobs.filter((sides) => tables?.some((name) => isCalled(sides, name)) ?? true);
  }

  private isLinked([{ source, table }]: Side[], [other]: Side[]): boolean {
    return source.linkedTables(table).has(other.table);
  }

  private async matchTables(sides: Side[]): Promise<{ proposals: Proposal[]; summary: MatchedTable; joined: number }> {
    const { same } = this;
    const sizes = sides.map(({ table }) => table.entities.length);
    const numbers = new Map<string, number>();
    const fields = joinFields(
      sides.map(({ source, table }, side) => {
        const textOf = (entity: string): string => {
          const first = same.find(`${side}${entity}`);
          // Across two sources a linked record goes by its label, or by that of its partner.
          if (sides.length > 1) return sides[Number(first[0])].source.labelOf(first.slice(1));
          return String(numbers.get(first) ?? numbers.set(first, numbers.size).size - 1);
        };
        return source.fieldsOf(table, textOf, sides.length === 1);
      }),
      sizes,
    );
    const names = sides.map(({ source, table }) => source.nameOf(table));
    const corpus = corpusOf(
      fields,
      sizes.reduce((sum, size) => sum + size),
      sizes[0],
    );
    const { pairs, probabilities, tellingFields, isRepeating } = await resolve(
      corpus,
      this.labelsOf(sides),
      names.join(' and ') || 'the records',
      this.context,
    );
    const merges = new Merges(sides, fields, pairs);
    // A father and a son of one name are two.
    const inward =
      sides.length > 1
        ? []
        : sides[0].table.columns.filter(
            ({ link, relation }) =>
              link && sides[0].source.records.tables[link.table] === sides[0].table && !isIdentity(relation),
          );
    const areLinked = (pair: number): boolean =>
      inward.some(({ codes, link }) =>
        [0, 1].some((end) => link?.rows[codes[pairs.ends[2 * pair + end]]] === pairs.ends[2 * pair + 1 - end]),
      );
    const least = Math.max(0.01, Math.min(this.request.minProbability, LEAST_RIVAL));
    const found = Array.from(
      pairs.where((pair) => probabilities[pair] >= least && (pairs.labels.has(pair) || !areLinked(pair))),
      (pair) => ({ pair, ...merges.proposal(pairs, pair, probabilities[pair]) }),
    );
    const probable = found.filter(({ change }) => change.probability >= 0.5);
    for (const { change } of probable)
      same.join(`0${change.head}`, `${sides.length - 1}${change.tail.replace(OTHER_MARK, '')}`);
    const proposals = found.filter(
      ({ pair, change }) => !pairs.labels.has(pair) && !isBlank(change.head) && !isBlank(change.tail),
    );
    const paired = fields.filter(({ isPaired }) => isPaired);
    const summary: MatchedTable = {
      table: names[0],
      records: sizes[0],
      ...(sides.length > 1 && {
        otherTable: names[1],
        otherRecords: sizes[1],
        columns: paired.map(({ sides: [a, b] }) => [a?.name ?? '', b?.name ?? '']),
      }),
      merges: proposals.filter(({ change }) => change.probability >= Math.max(least, this.request.minProbability))
        .length,
      ...(tellingFields.length > 0 && { toldApartBy: tellingFields.map((i) => paired[i].sides[0]?.name ?? '') }),
      ...(isRepeating && { isRepeating }),
    };
    return { proposals, summary, joined: probable.length };
  }

  private labelsOf(sides: Side[]): Label[] {
    const [first, second = first] = sides;
    const offset = sides.length > 1 ? first.table.entities.length : 0;
    return this.known.flatMap(({ head, tail, isSame }) => {
      const [rows] = [
        [head, tail],
        [tail, head],
      ]
        .map(([a, b]) => [first.source.rowIn(first.table, a), second.source.rowIn(second.table, b)])
        .filter(([a, b]) => a >= 0 && b >= 0 && a !== offset + b);
      return rows ? [{ a: rows[0], b: offset + rows[1], isSame }] : [];
    });
  }
}
