// The accepted changes, made by `apply` in a folder of their own, for the page to download.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';
import type { Decision } from '../../completion/review/decisions.js';
import { isAcross } from '../../data/changing/links.js';
import type { LoadOptions } from '../../data/load.js';
import { COMPRESSED_ENDING } from '../../formats/sources/bytes.js';
import { InputError } from '../../support/errors.js';
import { groupBy } from '../../support/lists.js';
import type { ExportForm, ExportPlan, Exported } from '../../web/review-api.js';
import { Download } from '../../web/review-server.js';
import { apply } from '../apply.js';
import type { Review } from './review.js';

/** What the data was loaded from, and how. */
export interface Origin {
  source: string[];
  reading?: LoadOptions;
}

export class Exporter {
  private files = new Map<string, Uint8Array>();

  constructor(
    private readonly review: Review,
    private readonly origin: Origin,
  ) {}

  /** What would change, and the forms that suit the data. */
  plan(): ExportPlan {
    const { review, origin } = this;
    const { dataset, directory } = review;
    const all = this.changes();
    const whatOf = ({ action = 'add', verdict, relation, head }: Decision): string =>
      JSON.stringify([
        verdict === 'reject' ? 'remove' : action,
        directory.tables.rowOf(head)?.table ?? '',
        action === 'merge' ? '' : directory.words.relation(relation),
      ]);
    const rows = Array.from(groupBy(all, whatOf), ([key, own]) => {
      const [action, table, column] = JSON.parse(key) as string[];
      return { action, table, column, count: own.length };
    });
    const isCopied =
      origin.source.length > 0 &&
      origin.source.every((path) => statSync(path, { throwIfNoEntry: false })) &&
      dataset.files.every(({ format }) => format !== 'SQL');
    const [hasTables, across] = [dataset.content.tables.length > 0, all.filter((own) => isAcross(own, dataset)).length];
    const forms: [ExportForm, boolean][] = [
      ['pairs', across > 0],
      ['copy', isCopied],
      ['sql', hasTables],
      ['ru', !hasTables],
    ];
    return {
      rows: rows.sort((a, b) => b.count - a.count),
      forms: forms.flatMap(([form, suits]) => (suits && origin.source.length > 0 ? [form] : [])),
    };
  }

  async make(form: ExportForm): Promise<Exported> {
    const { source, reading } = this.origin;
    const { dataset } = this.review;
    const folder = mkdtempSync(join(tmpdir(), 'lacuna-export-'));
    const isOne = source.length === 1 && statSync(source[0], { throwIfNoEntry: false })?.isFile();
    const name = {
      copy: isOne ? `corrected-${basename(source[0]).replace(COMPRESSED_ENDING, '')}` : 'corrected',
      sql: 'changes.sql',
      ru: 'changes.ru',
      pairs: 'pairs.csv',
    }[form];
    const undo = { copy: 'undo.csv', sql: 'undo.sql', ru: 'undo.ru', pairs: undefined }[form];
    const changes = this.changes().filter((own) => isAcross(own, dataset) === (form === 'pairs'));
    try {
      const out = join(folder, name);
      const { applied, already, conflicts, dropped } = await apply(source, changes, out, {
        ...reading,
        progress: undefined,
        skipConflicts: true,
        undo: undo && join(folder, undo),
      });
      const filesIn = (path: string): string[] =>
        readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((own) => statSync(join(path, own)).isFile());
      this.files = new Map([
        statSync(out).isFile()
          ? [name, readFileSync(out)]
          : [
              `${name}.zip`,
              zipSync(Object.fromEntries(filesIn(out).map((own) => [own, readFileSync(join(out, own))]))),
            ],
      ]);
      if (undo) this.files.set(undo, readFileSync(join(folder, undo)));
      const { directory } = this.review;
      const shown = (value: string): string => (directory.has(value) ? directory.labelOf(value) : value);
      return {
        ...{ applied, already, files: [...this.files.keys()] },
        conflicts: conflicts.map(
          ({ change: { head = '', relation = '', tail = '', action }, problem }) =>
            `${this.review.textOf({ head, relation, tail, action })}: ${problem}`,
        ),
        dropped: dropped.map(
          (own) =>
            `${directory.labelOf(own.keptRecord)} keeps ${directory.words.relation(own.column)} "${shown(own.keptValue)}", and not "${shown(own.value)}"`,
        ),
      };
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  download(name: string): Download {
    const bytes = this.files.get(name);
    if (!bytes) throw new InputError(`there is no file "${name}"`, 'Prepare the export again.');
    return new Download(name, bytes);
  }

  /** Rejecting what the data holds says that it is wrong. */
  private changes(): Decision[] {
    return [...this.review.verdicts.values()].filter(
      (own) => (own.verdict === 'accept') !== this.review.isRecorded(own),
    );
  }
}
