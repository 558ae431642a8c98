import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, it } from 'vitest';
import { load, stats } from '../../../src/index.js';
import { COMMAND, fileOf, fixture, folderOf, lineOf } from '../../helpers/environment.js';

const bytesOf = (name) => readFileSync(fixture(`tables/${name}`));
const TEXT = bytesOf('reference.tsv');

/** A zstd frame of blocks that each repeat one byte 128 Ki times (RFC 8878, section 3.1.1.2). */
const zstdRun = (window, blocks) => Buffer.from(`28b52ffd00${window}${'0200100a'.repeat(blocks)}0300100a`, 'hex');

function lyingZip() {
  const zip = Buffer.from(zipSync({ 'a.tsv': TEXT }));
  zip.writeUInt32LE(2 ** 30, zip.indexOf('PK\x01\x02', 0, 'latin1') + 24);
  return zip;
}

function wideMerge() {
  const members = unzipSync(bytesOf('reference.xlsx'));
  const path = 'xl/worksheets/sheet1.xml';
  members[path] = strToU8(
    Buffer.from(members[path])
      .toString()
      .replace('</sheetData>', `$&<mergeCells>${'<mergeCell ref="A1:XFD1048576"/>'.repeat(99)}</mergeCells>`),
  );
  return zipSync(members);
}

it.each([
  ['a.zip', lyingZip, /times its size/],
  [
    'many.zip',
    () => zipSync(Object.fromEntries(Array.from({ length: 10_001 }, (_, i) => [`${i}.png`, new Uint8Array()]))),
    /more than 10,000 files/,
  ],
  ['a.tsv.zst', () => zstdRun('38', 100_000), /times its size/],
  ['window.tsv.zst', () => zstdRun('a0', 9), /window of more than 128 MiB/],
  [
    'a.json.gz',
    () => Buffer.concat(Array(300).fill(gzipSync(Buffer.alloc(2 ** 20, ' ')))),
    /times its size|longer than/,
  ],
  ['a.xlsx', wideMerge, /more than 50,000,000 cells/],
  ['deep.json', () => `[["a",${'['.repeat(1e5)}`, /nested more than 256/],
  ['deep.graphml', () => `<graphml>${'<graph>'.repeat(1e5)}`, /nested more than 256/],
])('refuses %s past its limit, in little memory and time', (name, content, message) => {
  const { status, stderr } = spawnSync(
    process.execPath,
    ['--max-old-space-size=400', COMMAND, 'stats', fileOf(name, content())],
    { encoding: 'utf8', timeout: 60_000 },
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

it.each([
  'reference.zip',
  'reference.xlsx',
  'reference.parquet',
  'reference.tsv.bz2',
  'reference.tsv.zst',
  'benchmark.tar.gz',
  'reference.graphml',
  'arrays.json',
])('refuses %s when it is cut short, and reads it when it is gzipped', async (name) => {
  const bytes = bytesOf(name);
  await expect(load(fileOf(name, bytes.subarray(0, bytes.length * 0.7)))).rejects.toMatchObject({ name: 'InputError' });
  if (!/(gz|bz2|zst)$/.test(name)) expect(stats(await load(fileOf(`${name}.gz`, gzipSync(bytes)))).facts).toBe(200);
});

it('notices a changed byte in a zip archive', async () => {
  const zip = Buffer.from(zipSync({ 'a.tsv': TEXT }, { level: 0 }));
  zip[100] ^= 1;
  await expect(load(fileOf('a.zip', zip))).rejects.toThrow(/damaged/);
});

it('reads an archive whose paths lead outside it, and writes nothing', async () => {
  const folder = folderOf({ 'in/a.zip': zipSync({ '../escaped.tsv': TEXT }) });
  expect(stats(await load(join(folder, 'in/a.zip'))).facts).toBe(200);
  expect(readdirSync(folder, { recursive: true })).toEqual(['in', 'in/a.zip']);
});

it('reads every row group of a Parquet file, and keeps long ids', async () => {
  const ids = Array.from({ length: 2500 }, (_, i) => 2n ** 60n + BigInt(i));
  const columnData = [
    { name: 'tail', data: ids.map(() => '007') },
    { name: 'head', data: ids },
    { name: 'relation', data: ids.map(() => 'r') },
  ];
  const dataset = await load(fileOf('a.parquet', Buffer.from(parquetWriteBuffer({ columnData, rowGroupSize: 1000 }))));
  expect([...dataset.facts()].map(lineOf)).toEqual(ids.map((id) => `${id}\tr\t007`));
});
