import { worthAsking } from '../completion/matches/asking.js';
import { type MatchedTable, Matcher } from '../completion/matches/matcher.js';
import { OTHER_MARK, Source } from '../completion/matches/sources.js';
import { MATCHING } from '../completion/options.js';
import { type Changes, grouped, Proposals } from '../completion/records/proposals.js';
import { type Decision, lastVerdicts, withDecided } from '../completion/review/decisions.js';
import type { Dataset } from '../graph/dataset.js';
import { COMMON, DISTRIBUTION_OPTIONS } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import { warnOfIdle } from '../support/idle-options.js';
import { type Options, settle } from '../support/options.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleSeed } from './runtime/idle-options.js';

export const MATCH_OPTIONS = { ...MATCHING, ...COMMON, ...DISTRIBUTION_OPTIONS };

export type MatchOptions = Options<typeof MATCH_OPTIONS> & {
  /** A second source. Then each merge joins a record of the first to one of this. */
  other?: Dataset;
  /** Verdicts on merges are obeyed and learned from, and those merges are not offered again. */
  decisions?: readonly Decision[];
};

/** What `match` gives. */
export interface Matches extends Changes {
  tables: MatchedTable[];
}

/** Finds the records that are one thing: the duplicates in each table or class, or the same things in two sources. */
export async function match(
  given: Dataset,
  { other, decisions = [], ...options }: MatchOptions = {},
): Promise<Matches> {
  const settings = settle(MATCH_OPTIONS, options);
  const { ask } = settings;
  warnOfIdleSeed(options);
  if (ask) warnOfIdle(options, ['minProbability', 'top'], '--ask chooses the pairs');
  const least = ask ? { ...settings, minProbability: 0 } : settings;
  const { proposals, tables } = await withContext(options, (context) =>
    proposeMerges(other ? [given, other] : [given], decisions, least, context),
  );
  if (!ask) return { ...proposals.best(settings), tables };
  return { ...grouped(worthAsking(proposals.all, ask)), tables };
}

export async function proposeMerges(
  datasets: Dataset[],
  decisions: readonly Decision[],
  {
    minProbability,
    table,
    type,
    isAcross,
  }: { minProbability: number; table?: string[]; type?: string[]; isAcross?: boolean },
  context: Context,
): Promise<{ proposals: Proposals; tables: MatchedTable[] }> {
  const [isAlone, onOthers] = [datasets.length === 1, decisions.filter(({ action }) => action !== 'merge')];
  const onMerges = decisions.filter(({ action }) => action === 'merge');
  // Of two sources, each lacks the other's names.
  const [first, second = []] = datasets.map(({ content }) =>
    content.tables.map(({ prefix }) => prefix).filter(Boolean),
  );
  const marks = ['', second.some((prefix) => first.includes(prefix)) ? OTHER_MARK : ''];
  const sources = datasets.map(
    (own, side) =>
      new Source(withDecided(own, isAlone ? lastVerdicts(own, onOthers, context.progress) : []).merged(), marks[side]),
  );
  const verdicts = lastVerdicts(datasets[0], onMerges, isAlone ? context.progress : undefined);
  const tables = (table ?? type) && [...(table ?? []), ...(type ?? [])];
  const found = await new Matcher(sources, { minProbability, tables, verdicts, isAcross }, context).match();
  if (found.tables.length === 0)
    context.progress.warn(
      isAlone
        ? 'The data has no records to compare.'
        : 'No table of the one source holds what a table of the other does.',
    );
  return { proposals: new Proposals(found.proposals), tables: found.tables };
}
