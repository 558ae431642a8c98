import { RdfXmlParser } from 'rdfxml-streaming-parser';
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { XmlGuard } from '../documents/xml-guard.js';
import type { FactSink } from '../fact-sink.js';
import { checkNesting } from '../limits.js';
import type { QuadReader } from './rdf-quads.js';
import { causeOf, pump } from './rdf-reader.js';

type Tag = Parameters<RdfXmlParser['onTagResource']>[0];

const REMEDY = 'Correct the file. If it was cut short, download or copy it again.';

/** The parser lets a file that is cut short pass, so its structure is checked here too. */
export async function readRdfXml(
  file: string,
  text: AsyncIterable<string>,
  baseIRI: string,
  quads: QuadReader,
  sink: FactSink,
): Promise<void> {
  const guard = new XmlGuard(file);
  let depth = 0;
  class Parser extends RdfXmlParser {
    protected override onTag(tag: Tag): void {
      // The parser reads no attributes of the root, so a node that stands alone gets the root that it may leave out.
      if (depth === 0 && tag.uri + tag.local !== `${NAMESPACES.rdf}RDF`)
        super.onTag({ ...tag, name: 'rdf:RDF', prefix: 'rdf', local: 'RDF', uri: NAMESPACES.rdf, attributes: {} });
      checkNesting(++depth, { file });
      for (const [prefix, namespace] of Object.entries(tag.ns)) sink.prefix(prefix, namespace);
      super.onTag(tag);
    }

    protected override onCloseTag(): void {
      depth--;
      super.onCloseTag();
    }

    protected override onDoctype(doctype: string): void {
      guard.declare(
        doctype,
        (this as unknown as { saxParser: { ENTITIES: Record<string, string> } }).saxParser.ENTITIES,
      );
    }
  }
  const error = await pump(file, guard.watch(text), new Parser({ baseIRI, trackPosition: true }), quads);
  if (error) {
    const [, line, cause] = /^(?:Line )?(\d+)(?::| column )\d+: (.*)/s.exec(causeOf(error)) ?? [];
    throw new InputError(`not valid RDF/XML: ${cause ?? causeOf(error)}`, REMEDY, {
      file,
      line: Number(line) || undefined,
    });
  }
  if (depth > 0) throw new InputError('the file ends inside an element', REMEDY, { file, line: guard.line });
}
