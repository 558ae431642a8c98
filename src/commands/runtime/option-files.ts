// Options that name a file are read here, so that the engines below see only values.
import { existsSync } from 'node:fs';
import type { Decision } from '../../completion/review/decisions.js';
import { loadDecisions, loadRules } from '../../data/saved-files.js';
import { FormulaParser } from '../../formats/logic/formula-parser.js';
import { tokenize } from '../../formats/logic/tokens.js';
import { programDialect } from '../../formats/programs/program-parser.js';
import { withoutComments } from '../../formats/programs/statements.js';
import { readClosedRelations } from '../../formats/rules/relation-info.js';
import { readLines } from '../../formats/sources/text.js';
import type { AtomQuery } from '../../mln/inference/result.js';
import type { RuleSet } from '../../rules/rule.js';
import type { SEARCH } from '../../search/options.js';
import { InputError } from '../../support/errors.js';
import type { Settings } from '../../support/options.js';
import type { Progress } from '../../support/progress.js';

/** Folds the relations that an `info` file closes into `closed`, so that no path needs keeping. */
export async function withInfoRead<S extends Settings<typeof SEARCH>>(settings: S): Promise<S> {
  if (settings.info === undefined) return settings;
  const closed = [...(settings.closed ?? []), ...(await readClosedRelations(settings.info))];
  return { ...settings, info: undefined, closed: closed.length > 0 ? closed : undefined };
}

/** The items of `--query`, with any file among them read, and atoms that the commas cut apart joined again. */
export async function readQueries(items: string[] | undefined): Promise<AtomQuery[] | undefined> {
  if (!items) return undefined;
  const whole = items.join(',').match(/(?:[^,(]|\([^)]*\)?)+/g) ?? [];
  const read = await Promise.all(
    whole.map(async (item) =>
      /[./]/.test(item) && existsSync(item) ? withoutComments(await readLines(item)) : [item],
    ),
  );
  return read.flat().filter(Boolean).map(parseQuery);
}

function parseQuery(text: string): AtomQuery {
  if (!text.includes('(')) return { predicate: text };
  const tokens = tokenize(text, Number(/^[!?]/.test(text)), 'program', () => ({}));
  const atom = new FormulaParser(tokens, programDialect(/.\?/.test(text)), () => ({})).statement().formula;
  if (atom.kind !== 'atom' || atom.predicate === undefined)
    throw new InputError(`the query ${text} is not an atom`, 'Name a predicate, or write P(x, A).');
  return {
    predicate: atom.predicate,
    pattern: atom.terms.map(({ kind, name }) => (kind === 'constant' ? name : undefined)),
  };
}

/** For learning, which takes whole predicates. */
export async function withQueryRead<Given extends { query?: string[] }>(options: Given): Promise<Given> {
  const queries = await readQueries(options.query);
  return queries ? { ...options, query: [...new Set(queries.map(({ predicate }) => predicate))] } : options;
}

/** The rules, constraints and decisions that `run` is given as files. */
export async function readRunFiles(
  { rules, constraints, decisions }: { rules?: string; constraints?: string; decisions?: string },
  options: { progress?: Progress },
): Promise<{ rules?: RuleSet; constraints?: RuleSet; decisions?: Decision[] }> {
  return {
    decisions: decisions === undefined ? undefined : await loadDecisions(decisions, options),
    rules: rules ? await loadRules(rules, options) : undefined,
    constraints: constraints ? await loadRules(constraints, options) : undefined,
  };
}
