import { isUtf8 } from 'node:buffer';
import { brotliDecompressSync, crc32, gunzipSync } from 'node:zlib';
import type { Compressors, FileMetaData, SchemaElement } from 'hyparquet';
import { excerpt, InputError, messageOf } from '../../support/errors.js';
import { checkCells } from '../limits.js';
import { type ByteOptions, wholeBytes } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import { cellText, heldTable, SAMPLE_ROWS, stemOf, type Table } from '../tables/table.js';

/** A Parquet file as a table. A row group is unpacked at a time. */
export async function parquetTable(source: Source, options: ByteOptions): Promise<Table> {
  const { file } = source;
  const [{ parquetMetadata, parquetRead, parquetSchema }, { decompress }, { DEFAULT_PARSERS: parsers }] =
    await Promise.all([import('hyparquet'), import('fzstd'), import('hyparquet/src/convert.js')]);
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
  await checkPages(bytes, metadata).catch(unreadable);
  const scales = new Map(parquetSchema(metadata).children.map(({ element }, column) => [column, undecimal(element)]));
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
  const lists = new Set<number>();
  const rowsOf = async (rowStart: number, rowEnd: number): Promise<string[][]> => {
    let rows: unknown[][] = [];
    await parquetRead({
      file: buffer,
      metadata,
      compressors,
      utf8: false,
      parsers: {
        ...parsers,
        timestampFromMicroseconds: (time) => timeText(time, 6),
        timestampFromNanoseconds: (time) => timeText(time, 9),
      },
      rowStart,
      rowEnd,
      onComplete: (all) => void (rows = all),
    }).catch(unreadable);
    return rows.map((row) =>
      row.map((value, column) => {
        const scale = scales.get(column);
        if (Array.isArray(value) && value.length > 1) lists.add(column);
        return scale === undefined || value === null || value === undefined ? textOf(value) : decimalText(value, scale);
      }),
    );
  };
  const sample = await rowsOf(0, Math.min(SAMPLE_ROWS, Number(metadata.num_rows)));
  return {
    ...heldTable(file, stemOf(file), [header, ...sample], true),
    lists,
    async read(visit) {
      let done = 0;
      for (const group of metadata.row_groups)
        for (const cells of await rowsOf(done, done + Number(group.num_rows))) visit(cells, ++done + 1, false);
    },
  };
}

/** Bytes that are no UTF-8 would all come out as the same replacement character. */
function textOf(value: unknown): string {
  return value instanceof Uint8Array && !isUtf8(value) ? `0x${Buffer.from(value).toString('hex')}` : cellText(value);
}

/** The library would turn a decimal into a float. So the column is told to it as plain, and its scale is returned. */
function undecimal(element: SchemaElement): number | undefined {
  const { logical_type: logical, converted_type: converted, scale = 0 } = element;
  if (converted !== 'DECIMAL' && logical?.type !== 'DECIMAL') return undefined;
  element.logical_type = element.converted_type = undefined;
  return logical?.type === 'DECIMAL' ? logical.scale : scale;
}

function decimalText(value: unknown, scale: number): string {
  const whole =
    value instanceof Uint8Array
      ? BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString('hex')}`))
      : BigInt(value as number);
  const digits = String(whole < 0n ? -whole : whole).padStart(scale + 1, '0');
  const fraction = digits.slice(digits.length - scale).replace(/0+$/, '');
  return `${whole < 0n ? '-' : ''}${digits.slice(0, digits.length - scale)}${fraction && `.${fraction}`}`;
}

/** A `Date` holds only milliseconds. */
function timeText(time: bigint, digits: number): string {
  const unit = 10n ** BigInt(digits - 3);
  const rest = ((time % unit) + unit) % unit;
  const date = new Date(Number((time - rest) / unit));
  return rest === 0n ? cellText(date) : date.toISOString().replace('Z', `${String(rest).padStart(digits - 3, '0')}Z`);
}

/** The library reads a page's checksum, and does not check it. */
async function checkPages(bytes: Buffer, { row_groups: groups }: FileMetaData): Promise<void> {
  const { parquetHeader } = await import('hyparquet/src/column.js');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const { meta_data: own } of groups.flatMap(({ columns }) => columns)) {
    const reader = { view, offset: Number(own?.dictionary_page_offset || (own?.data_page_offset ?? 0)) };
    for (const end = reader.offset + Number(own?.total_compressed_size ?? 0); reader.offset < end - 1;) {
      const { crc, compressed_page_size: size } = parquetHeader(reader);
      if (!(size >= 0)) throw new Error('a page has no size');
      const page = bytes.subarray(reader.offset, (reader.offset += size));
      if (crc !== undefined && crc32(page) !== crc >>> 0) throw new Error('a checksum is wrong');
    }
  }
}
