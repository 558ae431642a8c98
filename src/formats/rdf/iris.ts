// Which names can stand as IRIs, by the grammar of RFC 3987.
import { unescape } from 'node:querystring';
import { NAMESPACES, standardName } from '../../graph/standard-names.js';

/** Names that are not IRIs are written under this namespace, and read back without it. */
const NAME_SPACE = 'urn:lacuna:name:';

const PLANES = Array.from(
  { length: 13 },
  (_, i) => `\\u{${(i + 1).toString(16)}0000}-\\u{${(i + 1).toString(16)}fffd}`,
).join('');
const PLAIN = String.raw`\w.~!$&'()*+,;=\u00a0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef${PLANES}%\-`;
const AUTHORITY = String.raw`(?:[${PLAIN}:]*@)?(?:\[[\da-fA-F:.]{2,}\]|[${PLAIN}]*)(?::\d*)?`;
const IRI = new RegExp(
  String.raw`^[a-zA-Z][a-zA-Z\d+.-]*:(?://${AUTHORITY}(?![^/?#])|(?!//))[${PLAIN}:@/?]*(?:#[${PLAIN}:@/?]*)?$`,
  'u',
);

export function isValidIri(text: string): boolean {
  return IRI.test(text) && !/%(?![\da-f]{2})/i.test(text);
}

export function iriOf(name: string): string {
  const standard = standardName(name);
  const [prefix] = standard?.split(':') ?? [];
  const full = standard ? NAMESPACES[prefix as keyof typeof NAMESPACES] + standard.slice(prefix.length + 1) : name;
  return isValidIri(full) && !full.startsWith(NAME_SPACE)
    ? full
    : NAME_SPACE + encodeURIComponent(Buffer.from(name).toString());
}

export function nameOfIri(iri: string): string {
  return iri.startsWith(NAME_SPACE) ? unescape(iri.slice(NAME_SPACE.length)) : iri;
}
