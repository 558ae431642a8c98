// Filling, repairing and matching real tables. The data's own script, rehearse_records.py, makes each input and scores the changes.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lacuna, met, print, scratch, USAGE } from './harness.js';

const atLeast = (precision, recall) => (score) => score.precision >= precision && score.recall >= recall;
const atMost = (wrong) => (score) => score.offered <= wrong;
export const f1 = (least) => (score) => score.f1 >= least;

const CELLS = {
  countries: atLeast(0.95, 0.93),
  plants: atLeast(0.78, 0.65),
  software: atLeast(0.77, 0.42),
  'netbox-links': atLeast(0.95, 0.8),
  'netbox-values': atLeast(0.97, 0.97),
  'netbox-intact': atMost(3),
  hospital: atLeast(0.94, 0.85),
  'hospital-clean': atMost(10),
  flights: f1(0.5),
};

export const script = (data, ...words) =>
  execFileSync('python3', ['-B', data('../rehearse_records.py'), ...words.map(String)], { encoding: 'utf8' });

/** Runs the command that the script names, and scores its changes. */
export function rehearsed(data, name, tenth, ...flags) {
  const words = script(data, 'make', name, scratch(name), '--seed', tenth).trim().split(' ').slice(1);
  const run = lacuna(...words, ...flags);
  return { run, words, score: JSON.parse(script(data, 'score', name, words.at(-1), '--seed', tenth)) };
}

export function scenarios(title, all, data, { tenth, graphs }, isSound) {
  const names = Object.keys(all).filter((name) => graphs?.split(',').includes(name) ?? true);
  const figures = ['offered', 'precision', 'recall', 'f1', 'sure', 'sure_precision', 'calibration_error'];
  const body = names.map((name) => {
    const { run, score } = rehearsed(data, name, tenth);
    return [
      name,
      ...figures.map((key) => score[key] ?? ''),
      ...run.usage,
      met(all[name](score) && isSound(name, score, run)),
    ];
  });
  print(
    title,
    ['', 'offered', 'precision', 'recall', 'F1', 'given 0.9', 'of those, true', 'calibration error', ...USAGE, 'met'],
    body,
  );
}

export function cells(data, options) {
  scenarios('fill and repair, on real tables', CELLS, data, options, (name, score, { wall, megabytes }) => {
    const isBelievable =
      name === 'flights' || score.wanted === 0 || (score.sure_precision >= 0.85 && score.calibration_error <= 0.14);
    return isBelievable && wall <= 10 && megabytes <= 500;
  });
}

/** The customers of a generated shop, as one table of 15 columns. */
export function customers(count) {
  const folder = scratch(`shop-${count}`);
  if (!existsSync(folder)) lacuna('generate', 'shop', '--entities', count, '--out', folder);
  return join(folder, 'tables', 'customers.csv');
}

/** The columns of several such tables side by side. */
function widened(count, times) {
  const tables = Array.from({ length: times }, (_, i) => {
    lacuna('generate', 'shop', '--entities', count, '--seed', i + 1, '--out', scratch('part'), '--force');
    const [header, ...lines] = readFileSync(scratch('part', 'tables', 'customers.csv'), 'utf8')
      .trimEnd()
      .split('\n');
    return i === 0
      ? [header, ...lines]
      : [header.replaceAll(',', `,p${i}_`), ...lines].map((line) => line.slice(line.indexOf(',')));
  });
  writeFileSync(
    scratch('wide.csv'),
    tables[0].map((_, row) => `${tables.map((lines) => lines[row]).join('')}\n`).join(''),
  );
  return scratch('wide.csv');
}

export function manyCells() {
  const inputs = {
    '100,000 rows': () => customers(100_000),
    'a million rows': () => customers(1_000_000),
    '10,000 rows': () => customers(10_000),
    'and ten times the columns': () => widened(10_000, 10),
  };
  const body = ['fill', 'repair'].flatMap((command) => {
    const runs = Object.values(inputs).map((make) =>
      lacuna(command, make(), '--top', 1000, '--out', scratch('changes.csv')),
    );
    return runs.map(({ usage, wall, megabytes }, i) => {
      const times = i % 2 === 1 ? wall / runs[i - 1].wall : 1;
      return [
        `${command}, ${Object.keys(inputs)[i]}`,
        ...usage,
        times.toFixed(1),
        met(wall <= 180 && megabytes <= 2300 && times <= 15),
      ];
    });
  });
  print('fill and repair, on generated tables of 15 columns', ['', ...USAGE, 'times as long', 'met'], body);
}
