import { readFileSync } from 'node:fs';
import { inProject } from './environment.js';

export const SHOP = inProject('datasets/shop/tables');

export const cellLine = ({ table, key, column, value }) => [table, key, column, value].join();

/** The rows of the sample's true changes that have an action, without it. */
export function truthOf(action) {
  const lines = readFileSync(inProject('datasets/shop/truth/changes.csv'), 'utf8').trimEnd().split('\n');
  return lines.filter((line) => line.startsWith(`${action},`)).map((line) => line.split(',').slice(1));
}

export const trueCells = (action) => new Set(truthOf(action).map((cells) => cells.slice(0, 4).join()));

/** CSV of a header and `count` rows, each with its number as `id`. */
export function csvOf(header, count, cellsOf) {
  return [`id,${header}`, ...Array.from({ length: count }, (_, i) => [i + 1, ...cellsOf(i)].join())].join('\n');
}
