// The review's API (docs/review.md). Each route checks its input, and hands it on.
import { z } from 'zod';
import { keyOfFact, spelled } from '../../completion/review/decisions.js';
import { checkWriting, factFile, writingOf } from '../../formats/fact-writer.js';
import { INFERRED_GRAPH } from '../../formats/rdf/rdf-writer.js';
import { type Fact, requireName } from '../../graph/vocabulary.js';
import { settle } from '../../support/options.js';
import type { ShownFact } from '../../web/review-api.js';
import { ConflictError, Download, parsed, type Routes } from '../../web/review-server.js';
import { PREDICT_OPTIONS } from '../predict.js';
import type { Review } from './review.js';
import { RuleBench } from './rule-bench.js';
import { pageOf, PageData } from './page-data.js';

const name = z.string().trim().min(1).max(10_000);
const verdict = z.enum(['accept', 'reject']);
const fact = z.object({ head: name, relation: name, tail: name });
const whole = z.coerce.number().int().min(0);
const paged = z.object({ q: z.string().max(1000).default(''), offset: whole.default(0), limit: whole.default(100) });
const edits = z.array(z.object({ id: z.int().min(0), weight: z.number().min(-1000).max(1000).optional() }));

export function routesOf(review: Review): Routes {
  const { dataset, worklist, display, explained } = review;
  const { names } = dataset.content;
  const [data, rules] = [new PageData(review), new RuleBench(review)];
  const route =
    <Input>(schema: z.ZodType<Input>, answer: (input: Input) => unknown) =>
    (input: unknown) =>
      answer(parsed(schema, input));
  const shown = (own: Fact): ShownFact => review.shown(own);
  return {
    'GET /facts': route(paged.extend({ limit: whole.default(Infinity), pattern: whole.optional() }), (input) => {
      const { total, items } = pageOf(
        input.pattern === undefined ? worklist.undecided() : worklist.questionsOf(input.pattern),
        input,
        shown,
      );
      return { total, facts: items };
    }),
    'GET /next': () => ({ fact: [worklist.next() ?? []].flat().map(shown).at(0) }),
    'GET /patterns': route(paged.extend({ id: whole.optional() }), (input) =>
      pageOf(data.patterns(input.q, input.id), input, (own) => own),
    ),
    'GET /fact': route(fact, (input) => data.fact(input)),
    'GET /entities': route(paged, ({ q }) => data.findEntities(q)),
    'GET /entity': route(z.object({ name }), (input) => data.entity(input.name)),
    'GET /gaps': route(paged, (input) => pageOf(data.gaps(), input, data.showGap)),
    'GET /suspects': () => data.suspects(),
    'GET /predict': route(
      fact
        .partial()
        .extend({ top: whole.max(1000).optional(), type: name.optional(), candidates: z.string().optional() }),
      ({ top, type, candidates, ...question }) => ({
        predictions: review.answerer
          .predict(question, { ...settle(PREDICT_OPTIONS, { top, type }), candidates: candidates?.split('\n') })
          .map(shown),
      }),
    ),
    'POST /decisions': route(z.array(fact.extend({ verdict, was: verdict.nullable().optional() })), (input) =>
      review.decide(
        input.map(({ was, ...given }) => {
          const own = spelled(names, given);
          requireName(names, 'relation', own.relation);
          // A typed answer may be new to the graph, but a fact must touch it.
          if (names.entities.find(own.tail) < 0) requireName(names, 'entity', own.head);
          const now = review.verdicts.get(keyOfFact(own))?.verdict ?? null;
          if (was !== undefined && now !== was && now !== own.verdict)
            throw new ConflictError(`"${display.fact(own)}" was decided elsewhere meanwhile. Look at it again.`);
          return own;
        }),
      ),
    ),
    'POST /pattern-decisions': route(
      z.object({
        pattern: z
          .int()
          .min(0)
          .max((explained.completion.patterns?.length ?? 0) - 1),
        verdict,
      }),
      (input) =>
        review.decide(
          worklist
            .questionsOf(input.pattern)
            .filter((own) => !own.verdict)
            .map(({ head, relation, tail }) => ({ head, relation, tail, verdict: input.verdict })),
        ),
    ),
    'POST /undo': route(z.object({ batch: z.int() }), ({ batch }) => review.undo(batch)),
    'GET /rules': route(paged, (input) => pageOf(rules.find(input.q), input, (own) => rules.withHitRate(own))),
    'GET /rule-examples': route(z.object({ id: whole }), ({ id }) => rules.examples(id)),
    'POST /rule-trial': route(z.object({ edits }), (input) => rules.try(input.edits)),
    'POST /models': route(
      z.object({ edits, name: z.string().regex(/^\w[\w.-]{0,99}$/, 'a plain name of a folder is needed') }),
      (input) => rules.save(input.edits, input.name),
    ),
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
