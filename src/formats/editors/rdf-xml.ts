// Changes RDF/XML in place.
import { NAMESPACES } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { XmlGuard } from '../documents/xml-guard.js';
import { literalOf, parseLiteral } from '../fact-sink.js';
import { type GraphEdit, Leaving, resolved, type Triple } from './graph-edit.js';
import { type Span, type Splice, spliced, withLines } from './splices.js';

const { rdf, rdfs, owl } = NAMESPACES;

interface Element extends Span {
  name: string;
  /** The IRI that it is about, or that it points to. */
  iri?: string;
  base: string;
  language: string;
  datatype: string;
  text: string;
  children: Element[];
}

export function xmlText(text: string): string {
  return text.replace(/[&<>"\r]/g, (own) => `&#${own.charCodeAt(0)};`);
}

async function treeOf(file: string, text: string, base: string): Promise<Element> {
  const parser = new (await import('saxes')).SaxesParser({ xmlns: true });
  const open: Element[] = [{ name: '', base, language: '', datatype: '', text: '', children: [], start: 0, end: 0 }];
  parser.on('doctype', (doctype) => new XmlGuard(file).declare(doctype, parser.ENTITIES));
  parser.on('opentag', ({ uri, local, attributes }) => {
    const parent = open[open.length - 1];
    const valueOf = (name: string): string | undefined =>
      Object.values(attributes).find((own) => own.uri + own.local === rdf + name)?.value;
    const [own, id] = [resolved(attributes['xml:base']?.value ?? parent.base, parent.base), valueOf('ID')];
    const iri = valueOf('about') ?? valueOf('resource') ?? (id && `#${id}`);
    const element = {
      ...{
        name: uri + local,
        base: own,
        iri: iri === undefined ? undefined : resolved(iri, own),
        text: '',
        children: [],
      },
      language: attributes['xml:lang']?.value ?? parent.language,
      datatype: valueOf('datatype') ?? '',
      start: text.lastIndexOf('<', parser.position - 1),
      end: 0,
    };
    parent.children.push(element);
    open.push(element);
  });
  for (const event of ['text', 'cdata'] as const)
    parser.on(event, (own: string) => (open[open.length - 1].text += own));
  parser.on('closetag', () => Object.assign(open.pop() ?? {}, { end: parser.position }));
  parser.write(text).close();
  return open[0].children[0];
}

export async function editedRdfXml(file: string, text: string, lineEnd: string, edit: GraphEdit): Promise<string> {
  const [root, leaving, splices] = [await treeOf(file, text, edit.base), new Leaving(edit.gone), [] as Splice[]];
  if (root.name !== `${rdf}RDF`)
    throw new InputError('it has no rdf:RDF element to add to', 'Write a .ttl or .ru file.', { file });
  const objectOf = ({ iri, children: [inner] }: Element): string | undefined =>
    iri ?? (inner?.children.length === 0 ? inner.iri : undefined);
  const goes = (head: string | undefined, property: Element): boolean => {
    const { name, children, language, datatype } = property;
    const [on, some] = ['onProperty', 'someValuesFrom'].map((own) =>
      children[0]?.children.find((one) => one.name === owl + own),
    );
    if (name === `${rdfs}subClassOf` && on && some) return !!leaving.find(head, objectOf(on), objectOf(some), true);
    return !!leaving.find(
      head,
      name,
      objectOf(property) ??
        (children.length === 0 ? literalOf(property.text, datatype ? '' : language, datatype) : undefined),
    );
  };
  const visit = (node: Element, isTop: boolean): void => {
    const gone = node.children.filter((property) => goes(node.iri, property));
    const isSpent =
      isTop && node.name === `${rdf}Description` && gone.length > 0 && gone.length === node.children.length;
    splices.push(
      ...(isSpent ? [node] : gone).map((own) => withLines(text, own)).map(({ start, end }) => ({ start, end })),
    );
    for (const property of node.children)
      if (!gone.includes(property)) for (const inner of property.children) visit(inner, false);
  };
  for (const node of root.children) visit(node, true);
  const { start } = withLines(text, { start: text.lastIndexOf('<', root.end - 1), end: root.end });
  const added = edit.added.map((triple) => `  ${descriptionOf(file, triple)}${lineEnd}`).join('');
  return spliced(text, [...splices, { start, end: start, text: added }]);
}

/** It declares its own prefixes, so that it means the same in any file. */
function descriptionOf(file: string, { head, relation, tail, isLiteral, isRestriction }: Triple): string {
  const about = (inner: string): string =>
    `<rdf:Description xmlns:rdf="${rdf}" rdf:about="${xmlText(head)}">${inner}</rdf:Description>`;
  const resource = (iri: string): string => `rdf:resource="${xmlText(iri)}"/>`;
  if (isRestriction)
    return about(
      `<rdfs:subClassOf xmlns:rdfs="${rdfs}"><owl:Restriction xmlns:owl="${owl}"><owl:onProperty ${resource(relation)}<owl:someValuesFrom ${resource(tail)}</owl:Restriction></rdfs:subClassOf>`,
    );
  const local = /[\p{L}_][\p{L}\p{N}_.-]*$/u.exec(relation)?.[0];
  if (!local)
    throw new InputError(`RDF/XML cannot name the property ${relation}`, 'Write a .ttl or .ru file.', { file });
  const start = `<p:${local} xmlns:p="${xmlText(relation.slice(0, -local.length))}"`;
  const literal = isLiteral ? parseLiteral(tail) : undefined;
  if (!literal) return about(`${start} ${resource(tail)}`);
  const tag = literal.datatype
    ? `rdf:datatype="${xmlText(literal.datatype)}"`
    : `xml:lang="${xmlText(literal.language)}"`;
  return about(`${start} ${tag}>${xmlText(literal.value)}</p:${local}>`);
}
