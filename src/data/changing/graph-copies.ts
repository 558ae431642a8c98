// Copies of RDF files and ontologies with some statements added and removed. Each is read again before it is believed.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { keyOfFact } from '../../completion/review/decisions.js';
import type { Statement } from '../../formats/changes/fact-edit.js';
import type { GraphEdit, Triple } from '../../formats/editors/graph-edit.js';
import { editedText } from '../../formats/editors/splices.js';
import { DEFAULT_BASE, isOntologyFormat } from '../../formats/fact-reader.js';
import { type LiteralStatement, termOf } from '../../formats/fact-sink.js';
import { iriOf } from '../../formats/rdf/iris.js';
import { COMPRESSED_ENDING, wholeBytes } from '../../formats/sources/bytes.js';
import { FileSource, type Source } from '../../formats/sources/source.js';
import { isBlank } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { type ReadData, readData } from '../load.js';
import type { Input } from '../loading/gather.js';
import type { EditPlan } from './edit-plan.js';

export interface GraphSettings {
  baseIri?: string;
  encoding?: string;
  skipBadLines?: boolean;
  intoGraph?: string;
}

const ENDINGS: Record<string, string> = { Turtle: 'ttl', TriG: 'trig', 'N-Triples': 'nt', 'N-Quads': 'nq' };

/** A statement goes from every file that has it. A new one goes into the first file that has its relation. */
export async function editedGraphs(
  { dataset, planned }: ReadData,
  edits: EditPlan['facts'],
  settings: GraphSettings,
): Promise<Map<string, Uint8Array>> {
  const edited = new Map<string, Uint8Array>();
  if (edits.length === 0) return edited;
  const files: { input: Input; source: Source; before: Map<string, Statement> }[] = [];
  for (const { input } of planned.filter((own) => own.input.statements)) {
    const { source, format, file } = input;
    if (!(source instanceof FileSource) || !isOntologyFormat(format) || format === 'SPARQL Update')
      throw new InputError(
        `this ${format} cannot be changed in place`,
        'End --out in .ru for the changes alone, or in .tsv or .ttl for the whole graph.',
        { file },
      );
    files.push({ input, source, before: await statementsIn(source, await wholeBytes(source, {}), settings) });
  }
  const trained = files.filter(({ input }) => input.part === 'train');
  const relations = trained.map(({ before }) => new Set(Array.from(before.values(), ({ relation }) => relation)));
  const homeOf = ({ gone, added }: (typeof edits)[number]): (typeof files)[number] =>
    files.find(({ before }) => gone && before.has(keyOfFact(gone))) ??
    trained.find((_, i) => relations[i].has(added?.relation ?? '')) ??
    trained[0];
  const nowhere = edits.find(
    ({ gone }) => gone && planned.length === files.length && !files.some(({ before }) => before.has(keyOfFact(gone))),
  );
  if (nowhere?.gone)
    throw new InputError(
      `${Object.values(nowhere.gone).slice(0, 3).join(' ')} is stated in an imported file`,
      'Apply the change to that file.',
    );

  for (const own of files) {
    const { input, source, before } = own;
    const [leaving, added] = [
      edits.filter(({ gone }) => gone && before.has(keyOfFact(gone))),
      edits.filter((edit) => edit.added && homeOf(edit) === own),
    ];
    if (leaving.length + added.length === 0) continue;
    const tripleOf = (one: Statement): Triple => {
      const [head, relation, tail] = [one.head, one.relation, one.tail].map((name, i) =>
        input.format === 'OBO' || (i === 2 && one.isLiteral) ? name : iriOf(name),
      );
      return {
        ...one,
        head,
        relation,
        tail,
        isRestriction: !one.isLiteral && dataset.content.classLinks?.has(one),
        graph: one.graph ?? settings.intoGraph,
      };
    };
    const [gone, coming] = [
      leaving.map((edit) => tripleOf(edit.gone as Statement)),
      added.map((edit) => tripleOf(edit.added as Statement)),
    ];
    const onGraph = (triple: Triple, graph: string): void => {
      const edit = leaving[gone.indexOf(triple)];
      edit.undo.row = { graph };
      if (added.includes(edit)) coming[added.indexOf(edit)].graph = graph;
    };
    const bytes = await editedText(source, input.encoding.name, (text, lineEnd) =>
      editedGraph(input, text, lineEnd, { gone, added: coming, base: settings.baseIri ?? DEFAULT_BASE, onGraph }),
    );
    for (const edit of leaving) before.delete(keyOfFact(edit.gone as Statement));
    for (const edit of added) before.set(keyOfFact(edit.added as Statement), edit.added as Statement);
    const after = await statementsIn(source, bytes, settings);
    const [, odd] = [...before].find(([key]) => !after.has(key)) ?? [...after].find(([key]) => !before.has(key)) ?? [];
    if (odd)
      throw new InputError(
        `${odd.head} ${odd.relation} ${odd.tail} cannot be changed in place, as this file is written`,
        'End --out in .ru for the changes alone, or in .nt for the whole graph.',
        { file: source.file },
      );
    edited.set(resolve(source.file), bytes);
  }
  return edited;
}

async function editedGraph({ format, file }: Input, text: string, lineEnd: string, edit: GraphEdit): Promise<string> {
  if (format === 'OBO') return (await import('../../formats/editors/obo.js')).editedObo(file, text, lineEnd, edit);
  if (format === 'RDF/XML')
    return (await import('../../formats/editors/rdf-xml.js')).editedRdfXml(file, text, lineEnd, edit);
  if (ENDINGS[format])
    return (await import('../../formats/editors/turtle.js')).editedTurtle(text, lineEnd, ENDINGS[format], edit);
  const { editedJsonLd, editedOboGraphs } = await import('../../formats/editors/json-graphs.js');
  return format === 'JSON-LD' ? editedJsonLd(text, lineEnd, edit) : editedOboGraphs(file, text, lineEnd, edit);
}

/** What a file with this content says of named things. It is read apart from its folder, and so without its imports. */
async function statementsIn(
  source: Source,
  bytes: Uint8Array,
  { baseIri, encoding, skipBadLines }: GraphSettings,
): Promise<Map<string, Statement>> {
  const folder = mkdtempSync(join(tmpdir(), 'lacuna-apply-'));
  const [copy, literals] = [
    join(folder, basename(source.file).replace(COMPRESSED_ENDING, '')),
    [] as LiteralStatement[],
  ];
  try {
    writeFileSync(copy, bytes);
    // A JSON-LD context may be a file beside the document.
    for (const [, name] of Buffer.from(bytes)
      .toString('utf8', 0, 2 ** 16)
      .matchAll(/"(?:\.\/)?([\w.-]+\.json(?:ld)?)"/g)) {
      const beside = source.beside(name);
      if (beside && name !== basename(copy)) writeFileSync(join(folder, name), await wholeBytes(beside, {}));
    }
    // One more fact lets a file hold none.
    const { dataset } = await readData(
      [copy, { head: '_:', relation: '_:', tail: '_:' }],
      { baseIri, encoding, skipBadLines },
      literals,
    );
    const all = [
      ...dataset.facts(),
      ...literals.map(([head, relation, literal]) => ({ head, relation, tail: termOf(literal) })),
    ];
    return new Map(
      all.filter(({ head, tail }) => !isBlank(head) && !isBlank(tail)).map((fact) => [keyOfFact(fact), fact]),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
