// A benchmark's table, for a paper or a spreadsheet.
import type { BenchmarkResult, BenchmarkRow } from '../commands/research/benchmark.js';
import type { Spread } from '../evaluation/bootstrap.js';
import { figureLines } from '../formats/tables/table-writer.js';
import { oneLine } from '../support/errors.js';
import { counted } from '../support/wording.js';

export const TABLE_FORMATS = ['markdown', 'latex', 'csv'] as const;

const FIGURES = { mrr: 'MRR', hits1: 'Hits@1', hits3: 'Hits@3', hits10: 'Hits@10', seconds: 'Seconds' } as const;
const KEYS = Object.keys(FIGURES) as (keyof typeof FIGURES)[];
const IN_LATEX: Record<string, string> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '±': '$\\pm$',
  '<': '$<$',
  '>': '$>$',
  '|': '$|$',
};

/** `flags` are those that all variants share. */
export function benchmarkText(result: BenchmarkResult, format: (typeof TABLE_FORMATS)[number], flags: string): string {
  const { rows, seeds, protocols } = result;
  if (format === 'csv') {
    const flat = rows.map(({ dataset, variant, gain, ...figures }): Record<string, string | number | undefined> => ({
      ...{ dataset, variant, flags, seeds: seeds.length },
      ...Object.fromEntries<number | undefined>(
        KEYS.flatMap((key): [string, number | undefined][] => [
          [key, figures[key].mean],
          [`${key}Deviation`, figures[key].deviation],
        ]),
      ),
      ...{ gain: gain?.difference, gainLow: gain?.low, gainHigh: gain?.high, p: gain?.p, protocol: protocols[dataset] },
    }));
    return [...figureLines('.csv', flat, Object.keys(flat[0]))].join('').trimEnd();
  }
  const isCompared = rows.some(({ gain }) => gain);
  const header = [
    'Dataset',
    'Variant',
    ...Object.values(FIGURES),
    ...(isCompared ? ['MRR gain', '95% interval', 'p'] : []),
  ];
  const body = rows.map((row) => [
    row.dataset,
    row.variant,
    ...KEYS.map((key) => shown(row[key], key === 'seconds' ? 1 : 3)),
    ...(isCompared ? gainCells(row) : []),
  ]);
  const caption = [
    `Link prediction${flags && ` with ${flags}`}: ${seeds.length > 1 ? `mean and standard deviation over ${counted(seeds.length, 'seed')}` : `seed ${seeds[0]}`}.`,
    'Training facts are the only evidence. Validation facts fit the second stage and the linked rate, where those are in use. Seconds are for learning and ranking.',
    ...(isCompared
      ? [
          `Gains are over "${rows[0].variant}", with a paired bootstrap over the ranked facts, each averaged over the seeds.`,
        ]
      : []),
    ...Object.entries(protocols).map(([dataset, protocol]) => `${dataset}: ${protocol}.`),
  ].join(' ');
  return format === 'latex' ? latexTable(header, body, caption) : markdownTable(header, body, caption);
}

function shown({ mean, deviation }: Spread, decimals: number): string {
  return mean.toFixed(decimals) + (deviation === undefined ? '' : ` ± ${deviation.toFixed(decimals)}`);
}

function gainCells({ gain }: BenchmarkRow): string[] {
  const signed = (value: number): string => (value > 0 ? '+' : '') + value.toFixed(3);
  return gain
    ? [signed(gain.difference), `${signed(gain.low)} to ${signed(gain.high)}`, gain.p.toFixed(3)]
    : ['', '', ''];
}

function markdownTable(header: string[], body: string[][], caption: string): string {
  const text = (own: string): string => oneLine(own).replace(/[\\|*_`<[]/g, '\\$&');
  const rows = [header, ...body].map((row) => row.map(text));
  const widths = header.map((_, i) => Math.max(3, ...rows.map((row) => row[i].length)));
  const line = (row: string[]): string => `| ${row.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`;
  return [
    ...rows
      .toSpliced(
        1,
        0,
        widths.map((width) => '-'.repeat(width)),
      )
      .map(line),
    '',
    text(caption),
  ].join('\n');
}

function latexTable(header: string[], body: string[][], caption: string): string {
  const text = (own: string): string =>
    oneLine(own)
      .replace(/[\\~^±<>|&%$#_{}]/g, (mark) => IN_LATEX[mark] ?? `\\${mark}`)
      .replaceAll('--', '-{}-')
      .replace(/"(.*?)"/g, "``$1''");
  const line = (row: string[]): string => `    ${row.map(text).join(' & ')} \\\\`;
  return [
    ...[
      '\\begin{table}',
      '  \\centering',
      `  \\caption{${text(caption)}}`,
      `  \\begin{tabular}{ll${'r'.repeat(header.length - 2)}}`,
    ],
    ...[
      '    \\hline',
      line(header),
      '    \\hline',
      ...body.map(line),
      '    \\hline',
      '  \\end{tabular}',
      '\\end{table}',
    ],
  ].join('\n');
}
