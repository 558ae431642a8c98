// The review's API. Each route checks its input, and hands it on. Their comments go into docs/api.md.
import { z } from 'zod';
import type { Objection } from '../../completion/result.js';
import type { Group } from '../../completion/review/worklist.js';
import { checkWriting, factFile, writingOf } from '../../formats/fact-writer.js';
import { INFERRED_GRAPH } from '../../formats/rdf/rdf-writer.js';
import { requireName } from '../../graph/vocabulary.js';
import { InputError } from '../../support/errors.js';
import { settle } from '../../support/options.js';
import type { Saved, ShownChange } from '../../web/review-api.js';
import { ConflictError, Download, parsed, type Routes } from '../../web/review-server.js';
import { PREDICT_OPTIONS } from '../predict.js';
import { hasWords } from './directory.js';
import { Exporter, type Origin } from './exporter.js';
import { PageData, pageOf } from './page-data.js';
import type { Given, Links, Review } from './review.js';
import { RuleBench } from './rule-bench.js';

const name = z.string().trim().min(1).max(10_000);
const verdict = z.enum(['accept', 'reject']);
const fact = z.object({ head: name, relation: name, tail: name });
const change = fact.extend({ action: z.enum(['add', 'remove', 'replace', 'merge']).optional(), old: name.optional() });
const was = verdict.nullable().optional();
const whole = z.coerce.number().int().min(0);
const paged = z.object({ q: z.string().max(1000).default(''), offset: whole.default(0), limit: whole.default(100) });
const weight = z
  .number('a weight is a number')
  .min(-1000, 'a weight is at least -1000')
  .max(1000, 'a weight is at most 1000');
const edits = z.array(z.object({ id: z.int().min(0), weight: weight.optional() }));

function route<Input>(schema: z.ZodType<Input>, answer: (input: Input) => unknown): Routes[string] {
  return (input) => answer(parsed(schema, input));
}

/** The routes of the queue answer at once. Those that need the ranker come when every engine has had its turn. */
export function routesOf(review: Review, origin: Origin, found: Promise<void>): [Routes, Promise<Routes>] {
  const data = new PageData(review);
  const later = found.then(() => {
    data.gaps();
    return rankerRoutes(review, data, review.links as Links);
  });
  return [queueRoutes(review, data, new Exporter(review, origin)), later];
}

function groupAt({ worklist }: Review, id: number): Group {
  const group = worklist.groups.at(id);
  if (!group) throw new InputError(`there is no pattern ${id}`, 'Load the page again.');
  return group;
}

/** A typed answer may be new to the data, but a change must touch it. */
function checked(review: Review, given: Given): Given {
  const { names, attributes } = review.dataset.content;
  const own = review.spelled(given);
  const isKnown = (end: string): boolean => review.directory.has(end) || review.isNamedByVerdict(end);
  const isOurs =
    own.action === 'merge' ||
    attributes.properties.find(own.relation) >= 0 ||
    !!review.directory.tables.columnOf(own.relation);
  if (!isOurs) requireName(names, 'relation', own.relation);
  if (!own.verdict) return given;
  if (own.action === 'replace' && !own.old)
    throw new InputError('a replacement does not say what it replaces', 'Give "old".');
  const ends =
    own.action === 'merge'
      ? [own.head, own.tail]
      : review.directory.relation(own.relation).isLink && isKnown(own.tail)
        ? []
        : [own.head];
  for (const end of ends) if (!isKnown(end)) requireName(names, 'entity', end);
  return given;
}

function queueRoutes(review: Review, data: PageData, exporter: Exporter): Routes {
  const { worklist, directory } = review;
  return {
    /** The patterns, of every `kind` or of one. `q` searches them. */
    'GET /groups': route(paged.extend({ kind: z.string().optional() }), (input) =>
      pageOf(
        worklist.ranked((own) => (input.kind ?? own.kind) === own.kind && hasWords(data.sentenceOf(own), input.q)),
        input,
        data.pattern,
      ),
    ),
    /** One `pattern`'s changes. */
    'GET /changes': route(paged.extend({ pattern: whole }), (input) => {
      const group = groupAt(review, input.pattern);
      const firstOpen = group.members.findIndex((own) => !own.verdict);
      return {
        pattern: data.pattern(group),
        firstOpen,
        ...pageOf(group.members, input, (own) => review.shown({ ...own, reason: undefined })),
      };
    }),
    /** The records, reasons and rivals of `head`, `relation`, `tail`, `action` and `old`. */
    'GET /change': route(change, (input) => data.change(input)),
    /** The records that have the words of `q`. */
    'GET /records': route(paged.extend({ table: name.optional() }), (input) => {
      const page = directory.find(input.q, input, input.table);
      const named = input.offset > 0 || input.table ? [] : review.newNames().filter((own) => hasWords(own, input.q));
      return { total: page.total + named.length, items: [...named.map((own) => directory.shown(own)), ...page.items] };
    }),
    /** The record of a `name`. */
    'GET /entity': route(z.object({ name, offset: whole.default(0) }), (input) =>
      data.entity(input.name, input.offset),
    ),
    /** Takes `{ verdicts }`, each a change with its `verdict`, which `null` clears. If the answer has a `warning`, nothing was saved: send them again with `isConfirmed`. */
    'POST /verdicts': route(
      z.object({
        verdicts: z.array(change.extend({ verdict: verdict.nullable(), was })),
        isConfirmed: z.boolean().default(false),
      }),
      async ({ verdicts, isConfirmed }): Promise<Saved> => {
        let warning: Objection | undefined;
        const saved = await review.decide(
          () => verdicts.map((own) => checked(review, { ...own, verdict: own.verdict ?? undefined })),
          (objections) => {
            const refusal = objections.find((own) => own?.isHard);
            if (refusal) throw new InputError(refusal.text, 'So it is not accepted.');
            warning = isConfirmed ? undefined : objections.find(Boolean);
            return objections.map(() => !warning);
          },
        );
        return { ...saved, warning: warning?.text };
      },
    ),
    /** Takes `{ pattern, verdict }`, for all of a pattern's open changes. */
    'POST /pattern-verdicts': route(z.object({ pattern: whole, verdict, open: whole.optional() }), (input) =>
      decidePattern(review, input),
    ),
    /** Takes the `{ batch }` that a verdict returned. */
    'POST /undo': route(z.object({ batch: z.int() }), ({ batch }) => review.undo(batch)),
    /** What the verdicts will change. */
    'GET /export-plan': () => exporter.plan(),
    /** Makes the files of a `form`: `copy`, `sql`, `ru` or `pairs`. */
    'POST /export-files': route(z.object({ form: z.enum(['copy', 'sql', 'ru', 'pairs']) }), ({ form }) =>
      exporter.make(form),
    ),
    /** One of those files, by its `name`. */
    'GET /export-file': route(z.object({ name }), (input) => exporter.download(input.name)),
  };
}

/** Of two rivals the likelier is accepted. What is objected to stays open. `open` is how many the reviewer saw. */
function decidePattern(
  review: Review,
  input: { pattern: number; verdict: 'accept' | 'reject'; open?: number },
): Promise<Saved> {
  return review.decide(
    () => {
      const open = groupAt(review, input.pattern).members.filter((own) => !own.verdict);
      if ((input.open ?? open.length) !== open.length)
        throw new ConflictError('Some of these were decided elsewhere meanwhile. Look at them again.');
      return open.sort((a, b) => b.probability - a.probability).map((own) => ({ ...own, verdict: input.verdict }));
    },
    (objections) => objections.map((own) => !own),
  );
}

function rankerRoutes(review: Review, data: PageData, links: Links): Routes {
  const { dataset, worklist, directory } = review;
  const rules = new RuleBench(review, links);
  const shown = (own: Given): ShownChange => review.shown({ ...own, reason: undefined });
  rules.find('');
  return {
    /** `{ facts }`: the undecided new links, likeliest first. With `pattern`, all of that pattern. */
    'GET /facts': route(paged.extend({ limit: whole.default(Infinity), pattern: whole.optional() }), (input) => {
      const { total, items } = pageOf(
        input.pattern === undefined ? data.openLinks() : (worklist.groups.at(input.pattern)?.members ?? []),
        input,
        shown,
      );
      return { total, facts: items };
    }),
    /** The best fact to ask about. */
    'GET /next': () => {
      const [best] = worklist.ranked(data.holdsLinks);
      return { fact: [best?.members.find((own) => !own.verdict) ?? []].flat().map(shown).at(0) };
    },
    /** The patterns of new links, by what a verdict would settle. */
    'GET /patterns': route(paged.extend({ id: whole.optional() }), (input) =>
      pageOf(
        worklist.ranked(
          (own) =>
            data.holdsLinks(own) &&
            (input.id ?? own.id) === own.id &&
            hasWords(`${data.sentenceOf(own)} ${own.pattern.sentence}`, input.q),
        ),
        input,
        data.pattern,
      ),
    ),
    /** The reasons and rivals of `head`, `relation` and `tail`. */
    'GET /fact': route(fact, (input) => {
      for (const end of [input.head, input.tail]) requireName(dataset.content.names, 'entity', end);
      return data.change(checked(review, input));
    }),
    /** The first 20 of `/records`. */
    'GET /entities': route(paged, ({ q }) => directory.find(q, { offset: 0, limit: 20 }).items),
    /** As the command `gaps`. */
    'GET /gaps': route(paged, (input) => pageOf(data.gaps(), input, data.showGap)),
    /** As the command `audit`. */
    'GET /suspects': () => data.suspects(),
    /** As the command `predict`, from `head`, `relation`, `tail`, `top`, `type` and `candidates`, one on each line. */
    'GET /predict': route(
      fact
        .partial()
        .extend({ top: whole.max(1000).optional(), type: name.optional(), candidates: z.string().optional() }),
      ({ top, type, candidates, ...question }) => ({
        predictions: links.answerer
          .predict(question, { ...settle(PREDICT_OPTIONS, { top, type }), candidates: candidates?.split('\n') })
          .map(shown),
      }),
    ),
    /** Takes `[{ head, relation, tail, verdict }]`. With `was`, the verdict that you last saw or `null`, a change made meanwhile gets 409. */
    'POST /decisions': route(z.array(fact.extend({ verdict, was })), (input) =>
      review.decide(() => input.map((own) => checked(review, own))),
    ),
    /** As `/pattern-verdicts`. */
    'POST /pattern-decisions': route(z.object({ pattern: z.int().min(0), verdict }), (input) =>
      decidePattern(review, input),
    ),
    /** The rules. `q` searches them. */
    'GET /rules': route(paged, (input) => pageOf(rules.find(input.q), input, (own) => rules.withHitRate(own))),
    /** Examples of the rule with an `id`. */
    'GET /rule-examples': route(z.object({ id: whole }), ({ id }) => rules.examples(id)),
    /** The edits of rules that the server holds. */
    'GET /rule-edits': () => rules.listed(),
    /** Takes `{ edits: [{ id, weight }] }`, where no weight switches a rule off, and the ids that are `restored`. */
    'POST /rule-edits': route(
      z.object({ edits: edits.default([]), restored: z.array(whole).default([]) }),
      (input) => (rules.edit(input.edits, input.restored), rules.listed()),
    ),
    /** Measures those `edits` on validation facts. */
    'POST /rule-trial': route(z.object({ edits: edits.optional() }), (input) => rules.try(input.edits)),
    /** Saves a model with those `edits`, under a `name`. */
    'POST /models': route(
      z.object({
        edits: edits.optional(),
        name: z.string().regex(/^\w[\w.-]{0,99}$/, 'use only letters, digits, dots and hyphens'),
      }),
      (input) => rules.save(input.name, input.edits),
    ),
    /** A file, by `what` (`accepted` or `wrong`), `format` and `graph`. */
    'GET /export': route(
      z.object({
        what: z.enum(['accepted', 'wrong']).default('accepted'),
        format: z
          .string()
          .regex(/^(neo4j\.)?\w+$/)
          .default('tsv'),
        graph: name.optional(),
      }),
      ({ what, format, graph: intoGraph }) => {
        const file = `${what}.${format}`;
        checkWriting(file, { intoGraph });
        const facts = review.exported(what);
        const apart = what === 'accepted' && ['nq', 'trig'].includes(format) ? INFERRED_GRAPH : undefined;
        const { content } = factFile(file, facts, {
          table: 'facts',
          ...writingOf(dataset),
          intoGraph: intoGraph ?? apart,
          deletes: what === 'wrong',
        });
        return new Download(file, [...content].join(''));
      },
    ),
  };
}
