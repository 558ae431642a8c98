// Reads a SPARQL endpoint. A server may cut a result short and still answer 200, so the rows are counted first, then paged,
// and the two totals must agree.
import { existsSync } from 'node:fs';
import { z } from 'zod';
import type { Statements } from '../../formats/fact-reader.js';
import type { FactSink } from '../../formats/fact-sink.js';
import { LIMITS } from '../../formats/limits.js';
import { isValidIri } from '../../formats/rdf/iris.js';
import { QuadReader, type RdfQuad, type RdfTerm } from '../../formats/rdf/rdf-quads.js';
import { readLines } from '../../formats/sources/text.js';
import { Dictionary } from '../../graph/dictionary.js';
import { excerpt, InputError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { counted, whole } from '../../support/wording.js';
import { request, TransferError, withoutCredentials } from '../http.js';
import type { Credentials, LoadSettings } from '../options.js';
import { EVERYTHING, type Selection, selectionOf } from './construct.js';

const term = z.object({
  type: z.string(),
  // That of a triple term is an object, which serves only to tell rows apart.
  value: z.union([z.string(), z.record(z.string(), z.unknown()).transform((triple) => JSON.stringify(triple))]),
  'xml:lang': z.string().optional(),
  datatype: z.string().optional(),
});
const RESULTS = z.object({ results: z.object({ bindings: z.array(z.record(z.string(), term)) }) });
type Solution = Partial<Record<string, z.infer<typeof term>>>;

/** Rows that are asked for at a time. A server may give fewer. */
const PAGE = 10_000;
/** Characters up to which a query goes in the URL, which every server and every redirect takes. */
const LONGEST_GET = 2000;

export async function endpointStatements(url: string, settings: LoadSettings, progress: Progress): Promise<Statements> {
  const { construct = EVERYTHING, graph = [] } = settings;
  const query = !construct.includes('{') && existsSync(construct) ? (await readLines(construct)).join('\n') : construct;
  const odd = graph.find((iri) => !isValidIri(iri));
  if (odd !== undefined)
    throw new InputError(`--graph cannot be ${excerpt(odd)}`, 'Give a whole IRI, without angle brackets.');
  const selection = selectionOf(query);
  if (graph.length > 0 && selection.from)
    throw new InputError('both --graph and the FROM of --construct name graphs', 'Leave one out.');
  selection.from ||= graph.map((iri) => `FROM <${iri}>`).join(' ');
  return async (fileNumber, sink) => {
    if (!selection.from && settings.construct === undefined) sink.note('its default graph, which --graph narrows');
    const reader = new EndpointReader(url, selection, settings.credentials, progress);
    await reader.read(fileNumber, sink);
    for (const name of graph.length > 0 ? graph : reader.hasDefaultGraph ? ['', '?'] : ['?']) sink.graph(name);
  };
}

class EndpointReader {
  /** Virtuoso keeps every statement in a named graph, and refuses an update that names none. */
  hasDefaultGraph = true;
  private readonly name: string;
  private readonly variables: string[];

  constructor(
    private readonly url: string,
    private readonly selection: Selection,
    private readonly credentials: Credentials | undefined,
    private readonly progress: Progress,
  ) {
    this.name = withoutCredentials(url);
    const terms = selection.template.flatMap(({ subject, predicate, object }) => [subject, predicate, object]);
    this.variables = [...new Set(terms.filter(({ termType }) => termType === 'Variable').map(({ value }) => value))];
  }

  async read(fileNumber: number, sink: FactSink): Promise<void> {
    const quads = new QuadReader(this.name, fileNumber, sink);
    let serial = 0;
    const emit = (solution: Solution): void => {
      for (const quad of instances(this.selection.template, solution, serial++)) quads.read(quad);
    };
    const total = await this.count();
    const step = this.progress.start('Reading the endpoint', total);
    const seen = new Dictionary();
    let withBlanks: Solution[] = [];
    let [offset, pages] = [0, 0];
    for (; offset < total; pages++) {
      const [page, before] = [await this.page(offset), seen.size];
      if (page.length === 0) break;
      for (const solution of page) {
        if (Object.values(solution).some((own) => own?.type === 'bnode')) withBlanks.push(solution);
        else if (seen.intern(JSON.stringify(this.variables.map((name) => solution[name]))) < before)
          throw this.incomplete('gave a row twice, so its pages are in no steady order');
        else emit(solution);
      }
      offset += page.length;
      step.advance(page.length);
    }
    step.finish();
    const after = pages > 1 ? await this.count() : total;
    if (offset !== total || after !== total)
      throw this.incomplete(
        `counted ${counted(total, 'row')}${after === total ? '' : `, later ${whole(after)},`} and gave ${whole(offset)}`,
      );
    if (pages > 1) withBlanks = await this.inOneResult(withBlanks, sink);
    withBlanks.forEach(emit);
    quads.close();
  }

  /** A blank node's label holds within one result. Only Virtuoso's `nodeID://` is known to last. */
  private async inOneResult(solutions: Solution[], sink: FactSink): Promise<Solution[]> {
    if (
      solutions.every((own) =>
        Object.values(own).every((one) => one?.type !== 'bnode' || one.value.startsWith('nodeID://')),
      )
    )
      return solutions;
    const isBlank = this.variables.map((name) => `isBlank(?${name})`).join(' || ');
    const again = await this.select(this.wrapped('*', `{ ${this.distinct()} } FILTER (${isBlank})`));
    if (again.length === solutions.length) return again;
    sink.warn(
      `${this.name}: left out ${counted(solutions.length, 'row')} with blank nodes, which do not fit in one result. To have them, export the graph as a file.`,
    );
    return [];
  }

  private async count(): Promise<number> {
    const [row] = await this.select(this.wrapped('(COUNT(*) AS ?lacunaCount)', `{ ${this.distinct()} }`));
    const count = Number(Object.values(row ?? {})[0]?.value);
    if (!Number.isSafeInteger(count)) throw this.incomplete('did not count its rows');
    return count;
  }

  /** The order is that of a subquery, since Virtuoso refuses to sort and skip past its limit in one query. */
  private page(offset: number): Promise<Solution[]> {
    const list = this.variables.map((name) => `?${name}`).join(' ');
    return this.select(
      `${this.wrapped(list, `{ ${this.distinct()} ORDER BY ${list} }`)} LIMIT ${PAGE} OFFSET ${offset}`,
    );
  }

  private distinct(): string {
    return `SELECT DISTINCT ${this.variables.map((name) => `?${name}`).join(' ')} WHERE ${this.selection.pattern}`;
  }

  private wrapped(projection: string, inner: string): string {
    return `${this.selection.prologue}\nSELECT ${projection} ${this.selection.from} WHERE { ${inner} }`.trim();
  }

  private select(query: string): Promise<Solution[]> {
    const form = new URLSearchParams({ query });
    const isShort = String(form).length < LONGEST_GET;
    const url = isShort ? `${this.url}${this.url.includes('?') ? '&' : '?'}${String(form)}` : this.url;
    const options = {
      headers: { accept: 'application/sparql-results+json' },
      form: isShort ? undefined : form,
      credentials: this.credentials,
      mostBytes: LIMITS.json,
    };
    return request(url, options, this.progress, (answer) => {
      const { status, body } = answer;
      this.hasDefaultGraph = !/^Virtuoso/i.test(answer.header('server') ?? '');
      const refusal = (problem: string, remedy: string): InputError =>
        new InputError(problem, remedy, { file: this.name });
      const scheme = answer.header('www-authenticate') ?? 'Basic';
      if (status === 401 && !/\b(basic|bearer)\b/i.test(scheme))
        throw refusal(
          `the endpoint asks for ${excerpt(scheme.split(' ')[0])} authentication, and only Basic and Bearer are spoken here`,
          'Let it take Basic authentication over HTTPS, or export the graph as a file.',
        );
      if (status === 401 || status === 403)
        throw refusal(
          `the endpoint refused access (${status})`,
          'Set LACUNA_SPARQL_USER and LACUNA_SPARQL_PASSWORD, or LACUNA_SPARQL_TOKEN.',
        );
      const text = body.toString();
      if (status >= 300)
        throw refusal(
          `the endpoint answered ${status}: ${excerpt(text.replace(/\s+/g, ' '), 300)}`,
          'Check the URL and the query.',
        );
      if (answer.header('x-sql-state')) throw this.incomplete('ran out of time, and gave a part of a result');
      if (text.trim() !== '' && !/^\s*\{/.test(text))
        throw refusal(
          'the answer is no SPARQL result in JSON',
          'Give the URL of the endpoint itself, which often ends in /sparql.',
        );
      const parsed = RESULTS.safeParse(JSON.parse(text));
      if (!parsed.success) throw refusal('the answer is JSON, but no SPARQL result', 'Check the URL.');
      return parsed.data.results.bindings;
    });
  }

  private incomplete(what: string): TransferError {
    return new TransferError(
      `${this.name} ${what}. A part is never taken for the whole, so nothing was read. Try again, ask for less with --graph or --construct, or export the graph as a file.`,
    );
  }
}

/** As in SPARQL, a statement with an unbound variable, or with a literal where none can stand, is left out. */
function instances(template: RdfQuad[], solution: Solution, serial: number): RdfQuad[] {
  const bound = (own: RdfTerm): RdfTerm | undefined => {
    if (own.termType === 'BlankNode') return { termType: 'BlankNode', value: `${serial} ${own.value}` };
    if (own.termType !== 'Variable') return own;
    const found = solution[own.value];
    if (!found) return undefined;
    const termType = { uri: 'NamedNode', bnode: 'BlankNode', triple: 'Quad' }[found.type] ?? 'Literal';
    return {
      termType,
      value: found.value,
      language: found['xml:lang'],
      datatype: found.datatype ? { value: found.datatype } : undefined,
    };
  };
  return template.flatMap((quad) => {
    const [subject, predicate, object] = [quad.subject, quad.predicate, quad.object].map(bound);
    return subject && object && subject.termType !== 'Literal' && predicate?.termType === 'NamedNode'
      ? [{ subject, predicate, object }]
      : [];
  });
}
