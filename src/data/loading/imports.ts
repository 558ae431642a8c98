// The files that a local ontology imports. Nothing is fetched.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { formatOfName, isOntologyFormat } from '../../formats/fact-reader.js';

/**
 * The file that an `owl:imports` names. `base` is what relative IRIs were resolved against. Protégé notes in a catalogue which
 * local file stands for a remote IRI.
 */
export function importedFile(importer: string, iri: string, base: string): string | undefined {
  const folder = dirname(importer);
  const catalogue = join(folder, 'catalog-v001.xml');
  const entries = existsSync(catalogue) ? (readFileSync(catalogue, 'utf8').match(/<uri\s[^>]*>/g) ?? []) : [];
  const listed = /\suri="([^"]*)"/.exec(entries.find((entry) => entry.includes(`name="${iri}"`)) ?? '')?.[1];
  const root = base.replace(/[^/]*$/, '');
  const path = unescape(
    (listed ?? (iri.startsWith(root) ? iri.slice(root.length) : iri)).replace(/^file:\/*(?=\/)|#.*/g, ''),
  );
  if (/^[a-z][\w+.-]+:/i.test(path) || !isOntologyFormat(formatOfName(path) ?? '')) return undefined;
  // Resolving `../terms.ttl` against the root has lost its dots, and a whole `file:` IRI looks like a relative one.
  const candidates = [resolve(folder, path), resolve(folder, '..', path), resolve('/', path)];
  const found = candidates.find((own) => statSync(own, { throwIfNoEntry: false })?.isFile());
  return found === candidates[0] && !path.startsWith('/') ? join(folder, path) : found;
}
