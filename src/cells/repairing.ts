// Repairs all columns in rounds, since a typo in one spoils the look-ups of the others.
import type { Context } from '../parallel/runner.js';
import type { Column, RecordTable } from '../records/records.js';
import { countBy, groupBy, sharedInts } from '../support/lists.js';
import type { Doubt, Memory } from './channel.js';
import { CHANNEL, KEYS } from './constants.js';
import { trustIn } from './dependencies.js';
import { firstKey } from './keys.js';
import { type LookUp, reads, type Target, together } from './look-ups.js';
import { type Planner, plain, type Question, sizeOf } from './plan.js';
import { Pool } from './pool.js';
import { doubtsOfReports } from './reporters.js';
import { repairTask } from './tasks.js';

export interface Repaired {
  question: Question;
  doubts: Doubt[];
  /** The column that says who reported each row, where the doubts rest on that. */
  reporter?: Column;
}

export async function repairColumns(planner: Planner, targets: Target[], { runner }: Context): Promise<Repaired[]> {
  const questions = targets.map((target) => planner.question(target, 'value'));
  const reported = new Map([...groupBy(questions, ({ target }) => target.table).values()].flatMap(doubtsOfReports));
  const all = questions.map((question): Repaired => ({ question, doubts: [], ...reported.get(question) }));
  /** The cells as they are believed to be, by the cells as they are written. */
  let believed = new Map<Int32Array, Int32Array>();
  const edits = new Map<RecordTable, Map<string, number>>();
  const memories = new Map<Target, Memory | undefined>();
  let open = all.filter(({ reporter }) => !reporter);
  for (let round = 1; round <= CHANNEL.rounds && open.length > 0; round++) {
    const asBelieved = (own: LookUp): LookUp =>
      own.both
        ? together(asBelieved(own.both[0]), asBelieved(own.both[1]))
        : { ...own, items: believed.get(own.items) ?? own.items };
    const inputs = open.map(({ question: { target, trials, pooled } }) => ({
      value: {
        ...pooled,
        codes: believed.get(target.column.codes) ?? pooled.codes,
        lookUps: trials.map(({ lookUp }) => plain(believed.size > 0 ? asBelieved(lookUp) : lookUp)),
      },
      written: pooled.codes,
      texts: target.column.link || target.values.length > KEYS.mostValues ? undefined : target.values,
      trust: trials.map(trustIn),
      memory: memories.get(target),
      edits: edits.get(target.table) ?? new Map<string, number>(),
    }));
    const outputs = await runner.run(repairTask, {
      label: `Weighing cells, round ${round}`,
      graphs: [],
      shared: { seed: planner.seed },
      inputs,
      ...sizeOf(open.map(({ question }) => question)),
    });
    edits.clear();
    const before = new Map(open.map((own) => [own, sureOf(own)]));
    open.forEach((own, i) => {
      const { table } = own.question.target;
      memories.set(own.question.target, outputs[i].memory);
      own.doubts = withoutSystematic(own.question, outputs[i].doubts);
      edits.set(table, edits.get(table) ?? new Map<string, number>());
      for (const [kind, count] of outputs[i].edits) countBy(edits.get(table) as Map<string, number>, kind, count);
    });
    const changed = new Set<RecordTable>();
    for (const [table, columns] of groupBy(open, ({ question }) => question.target.table)) {
      explainAway(columns);
      const now = columns.flatMap((own) => [...sureOf(own)].map((row) => before.get(own)?.has(row)));
      if (now.filter((wasSure) => !wasSure).length > CHANNEL.settled * now.length) changed.add(table);
    }
    believed = new Map(open.flatMap(beliefsOf));
    open = open.filter(({ question }, i) => changed.has(question.target.table) && outputs[i].suspects > 0);
  }
  for (const own of all) if (!own.reporter) recount(own);
  return all;
}

/** A reason counts the cells as the owner sees them, and not as they are believed to be. */
function recount({ question: { pooled, trials }, doubts }: Repaired): void {
  for (const [lookUp, own] of groupBy(doubts, (doubt) => doubt.lookUp)) {
    const pool = new Pool({ ...pooled, lookUps: pooled.lookUps.filter((_, i) => i === lookUp) });
    for (const doubt of own) {
      // The keys of a pair are numbered anew in each round.
      const key = trials[lookUp]?.lookUp.both ? firstKey(trials[lookUp].lookUp, doubt.row) : doubt.key;
      const witness = pool.recounted(doubt.row, doubt.value, { ...doubt, key, lookUp: Math.min(0, lookUp, key) });
      Object.assign(doubt, witness, witness.lookUp === 0 && { lookUp });
    }
  }
}

function isBelieved({ probability }: Doubt): boolean {
  return probability >= 0.5;
}

function sureOf({ doubts }: Repaired): Set<number> {
  return new Set(doubts.filter(isBelieved).map(({ row }) => row));
}

function beliefsOf({ question: { target, pooled }, doubts }: Repaired): [Int32Array, Int32Array][] {
  const sure = doubts.filter(isBelieved).filter(({ value }) => value < target.column.values.length);
  if (sure.length === 0) return [];
  const codes = sharedInts(pooled.codes.length);
  codes.set(pooled.codes);
  for (const { row, value } of sure) codes[row] = value;
  return [[target.column.codes, codes]];
}

/** Where a cell looks wrong only beside another that is doubted too, one error explains both, and they share it by their odds. */
function explainAway(columns: Repaired[]): void {
  const shares = new Map<Doubt, number>();
  const cells = columns.flatMap(({ question, doubts }) =>
    doubts
      .filter(({ isTypo }) => !isTypo)
      .map((doubt) => ({ doubt, column: question.target.column, lookUp: question.trials[doubt.lookUp]?.lookUp })),
  );
  for (const row of groupBy(cells, ({ doubt }) => doubt.row).values())
    for (const own of row) {
      const rival = Math.max(
        0,
        ...row
          .filter(
            (other) =>
              other !== own &&
              ((own.lookUp && reads(own.lookUp, other.column)) || (other.lookUp && reads(other.lookUp, own.column))),
          )
          .map(({ doubt }) => doubt.odds * doubt.wrong),
      );
      const share = (1 + own.doubt.odds) / (1 + own.doubt.odds + rival);
      own.doubt.probability *= share;
      shares.set(own.doubt, share);
    }
  for (const { doubt } of cells) doubt.wrong *= shares.get(doubt) ?? 1;
}

/** Errors strike rows one by one. Where nearly all rows of one maker or one state stray, each in its own way, that is how they are. */
function withoutSystematic({ target: { table, column }, pooled: { codes } }: Question, doubts: Doubt[]): Doubt[] {
  const { values, share } = CHANNEL.systematic;
  const probable = doubts.filter(({ wrong }) => wrong >= 0.5);
  const meant = new Set<Doubt>();
  for (const other of probable.length < values ? [] : table.columns) {
    if (other === column) continue;
    const groups = [...groupBy(probable, ({ row }) => other.codes[row])].filter(
      ([key, own]) => key >= 0 && new Set(own.map(({ row }) => codes[row])).size >= values,
    );
    if (groups.length === 0) continue;
    const sizes = new Int32Array(other.values.length);
    for (let row = 0; row < codes.length; row++)
      if (codes[row] >= 0 && other.codes[row] >= 0) sizes[other.codes[row]]++;
    for (const [key, own] of groups) if (own.length >= share * sizes[key]) for (const doubt of own) meant.add(doubt);
  }
  return doubts.filter((doubt) => !meant.has(doubt));
}
