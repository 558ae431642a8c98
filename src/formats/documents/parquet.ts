import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import type { Compressors } from 'hyparquet';
import { excerpt, InputError, messageOf } from '../../support/errors.js';
import { checkCells } from '../limits.js';
import { type ByteOptions, wholeBytes } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import { cellText, heldTable, SAMPLE_ROWS, stemOf, type Table } from '../tables/table.js';

/** A Parquet file as a table. A row group is unpacked at a time. */
export async function parquetTable(source: Source, options: ByteOptions): Promise<Table> {
  const { file } = source;
  const [{ parquetMetadata, parquetRead, parquetSchema }, { decompress }] = await Promise.all([
    import('hyparquet'),
    import('fzstd'),
  ]);
  const bytes = await wholeBytes(source, options);
  const buffer = bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length) as ArrayBuffer;
  const unreadable = (error: unknown): never => {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `cannot read the Parquet file (${excerpt(messageOf(error))})`,
      'If it was cut short, copy it again. Otherwise write it with Snappy, or as CSV.',
      { file },
    );
  };
  const metadata = await Promise.resolve(buffer).then(parquetMetadata).catch(unreadable);
  const header = parquetSchema(metadata).children.map(({ element }) =>
    element.name.startsWith('__index_level_') ? '' : element.name,
  );
  // A run of equal values takes a few bytes however long it is, so each cell is charged too.
  for (const { num_rows: rows, columns } of metadata.row_groups) {
    checkCells(Number(rows) * header.length, file);
    source.allowance.spend(
      columns.reduce(
        (sum, { meta_data: own }) => sum + Number(own?.total_uncompressed_size ?? 0) + 8 * Number(own?.num_values ?? 0),
        0,
      ),
      file,
    );
  }
  const bounded = (length: number): number => {
    source.allowance.check(length, file);
    return Math.max(1, length);
  };
  const compressors: Compressors = {
    GZIP: (input, length) => gunzipSync(input, { maxOutputLength: bounded(length) }),
    BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: bounded(length) }),
    ZSTD: (input, length) => decompress(input, new Uint8Array(bounded(length))).subarray(0, length),
  };
  const rowsOf = async (rowStart: number, rowEnd: number): Promise<string[][]> => {
    let rows: unknown[][] = [];
    await parquetRead({
      file: buffer,
      metadata,
      compressors,
      rowStart,
      rowEnd,
      onComplete: (all) => void (rows = all),
    }).catch(unreadable);
    return rows.map((row) => row.map(cellText));
  };
  const sample = await rowsOf(0, Math.min(SAMPLE_ROWS, Number(metadata.num_rows)));
  return {
    ...heldTable(file, stemOf(file), [header, ...sample], true),
    async read(visit) {
      let done = 0;
      for (const group of metadata.row_groups)
        for (const cells of await rowsOf(done, done + Number(group.num_rows))) visit(cells, ++done + 1, false);
    },
  };
}
