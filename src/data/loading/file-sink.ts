import { isOntologyFormat } from '../../formats/fact-reader.js';
import { type FactSink, type Literal, literalOf, type LiteralStatement, termOf } from '../../formats/fact-sink.js';
import type { DatasetContent, FileSummary, Part } from '../../graph/dataset.js';
import { detached, type Dictionary } from '../../graph/dictionary.js';
import { NAMESPACES, standardName } from '../../graph/standard-names.js';
import { describePosition, InputError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import { counted } from '../../support/wording.js';
import type { LoadSettings } from '../options.js';
import type { Input } from './gather.js';

const LABELS = new Set([
  'http://www.w3.org/2000/01/rdf-schema#label',
  'http://www.w3.org/2004/02/skos/core#prefLabel',
  'http://xmlns.com/foaf/0.1/name',
  'http://schema.org/name',
  'https://schema.org/name',
  'rdfs:label',
  'label',
]);

const IMPORTS = `${NAMESPACES.owl}imports`;
const BAD_LINES_SHOWN = 3;

/** What the sinks of one load share. */
export interface Loading {
  content: DatasetContent;
  settings: LoadSettings;
  progress: Progress;
  /** Nodes that stand for statements. */
  statements: Set<string>;
  /** How each standard name was first spelled. */
  spellings: Map<string, string>;
  /** Where it is given, every literal is kept here as it was read. */
  literals?: LiteralStatement[];
}

export class FileSink implements FactSink {
  readonly summary: FileSummary;
  /** What its `owl:imports` name. */
  readonly imports: string[] = [];
  private readonly content: DatasetContent;
  private readonly settings: LoadSettings;
  private readonly part: Part;
  private readonly isRdf: boolean;

  constructor(
    { file, part, format }: Input,
    private readonly loading: Loading,
  ) {
    ({ content: this.content, settings: this.settings } = loading);
    this.part = part;
    this.isRdf = isOntologyFormat(format);
    this.summary = {
      file,
      part,
      format,
      encoding: 'utf-8',
      facts: 0,
      falseFacts: 0,
      attributes: 0,
      skippedLines: 0,
      notes: [],
    };
  }

  fact(head: string, relation: string, tail: string, isTrue: boolean, confidence = 1): void {
    const { content, summary } = this;
    const { entities, relations } = content.names;
    if (relation === IMPORTS) this.imports.push(tail);
    const isSetAside = isTrue && confidence < this.settings.minFactConfidence;
    if (isTrue && confidence < 1 && this.part === 'train')
      content[isSetAside ? 'setAside' : 'confidences'].add(
        content.names.fact(this.idOf(entities, head), this.idOf(relations, relation), this.idOf(entities, tail)),
        confidence,
      );
    if (isSetAside) return void (summary.setAside = (summary.setAside ?? 0) + 1);
    if (isTrue) summary.facts++;
    else summary.falseFacts++;
    if (!isTrue && this.part !== 'train') return;
    const facts = isTrue ? content[this.part] : content.falseFacts;
    facts.add(this.idOf(entities, head), this.idOf(relations, relation), this.idOf(entities, tail));
  }

  private idOf(names: Dictionary, name: string): number {
    if (!name.includes(':')) return names.intern(name);
    const id = names.find(name);
    return id >= 0 ? id : names.intern(this.spelling(names, name));
  }

  /** `rdf:type` is one name however it is written, and a table's `ex:Ada` is the IRI that an RDF file has. */
  private spelling(names: Dictionary, name: string): string {
    const { spellings } = this.loading;
    const standard = standardName(name);
    if (standard) {
      if (!spellings.has(standard)) spellings.set(standard, detached(name));
      return spellings.get(standard) ?? name;
    }
    const full = this.isRdf ? name : this.content.names.expand(name.replace(/^<(.*)>$/, '$1'));
    return full !== name && names.find(full) >= 0 ? full : name;
  }

  label(subject: string, text: string): void {
    if (this.content.labels.get(subject) !== undefined) return;
    this.content.labels.set(subject, detached(text));
    this.loading.literals?.push([subject, `${NAMESPACES.rdfs}label`, literalOf(text)]);
  }

  statement(node: string): void {
    this.loading.statements.add(node);
  }

  knows(entity: string): boolean {
    return this.content.names.entities.find(entity) >= 0;
  }

  graph(name: string): void {
    this.content.graphs.add(name);
  }

  passOver(kind: string): void {
    this.content.passedOver.push(kind);
  }

  iris(iriOf: (name: string) => string): void {
    this.content.iriOf ??= iriOf;
  }

  hasVerdicts(): void {
    this.summary.hasVerdicts = true;
  }

  /** An English or untagged label replaces an earlier one. */
  attribute(subject: string, property: string, literal: Literal): void {
    const { value, language, datatype } = literal;
    const { labels } = this.content;
    if (LABELS.has(property) && (labels.get(subject) === undefined || /^(en\b|$)/i.test(language)))
      labels.set(subject, value);
    if (this.settings.literals) return this.fact(subject, property, termOf(literal), true);
    this.summary.attributes++;
    this.loading.literals?.push([subject, property, literal]);
    if (this.part === 'train')
      this.content.attributes.add(subject, property, value, language ? `@${language}` : datatype);
  }

  prefix(prefix: string, namespace: string): void {
    const { prefixes } = this.content.names;
    if (!prefixes.has(prefix) && this.part === 'train') prefixes.set(prefix, namespace);
  }

  badLine(error: InputError): void {
    if (!this.settings.skipBadLines) throw error;
    if (++this.summary.skippedLines <= BAD_LINES_SHOWN)
      this.warn(`${describePosition(error)}skipped: ${error.problem}.`);
  }

  note(remark: string): void {
    this.summary.notes.push(remark);
  }

  warn(message: string): void {
    this.loading.progress.warn(message);
  }

  /** A file without facts is an error, unless it is one of several. */
  close(mayBeEmpty: boolean): FileSummary {
    const { file, facts, falseFacts, attributes, skippedLines, setAside } = this.summary;
    if (skippedLines > BAD_LINES_SHOWN) this.warn(`${file}: skipped ${counted(skippedLines, 'line')} in all.`);
    if (falseFacts > 0 && this.part !== 'train')
      this.warn(`${file}: left out ${counted(falseFacts, 'false fact')}, since only true ones are ranked.`);
    if (facts + falseFacts > 0) return this.summary;
    if (setAside && mayBeEmpty) return this.summary;
    const remedy = setAside
      ? 'All have too low a confidence; lower --min-fact-confidence.'
      : attributes > 0
        ? 'It has only literal values; pass --literals to use them.'
        : 'Check that it is the right file.';
    if (!mayBeEmpty) throw new InputError('no facts in this file', remedy, { file });
    if (attributes === 0) this.warn(`${file}: no facts in this file.`);
    return this.summary;
  }
}
