// A live database. Its definitions go through the parser of dumps, so that a server and its dump give one graph.
import { isBinary, isChosen, type TableChoice } from '../../formats/database/declared.js';
import { checkCells } from '../../formats/limits.js';
import { Catalogue } from '../../formats/sql/catalogue.js';
import {
  type DeclaredColumn,
  type DeclaredDatabase,
  type DeclaredTable,
  quotedName,
} from '../../formats/sql/declared-table.js';
import { codeOf, InputError, messageOf } from '../../support/errors.js';
import { TransferError } from '../http.js';
import type { Address } from './address.js';

/** PostgreSQL's SQLSTATEs and MySQL's codes for what the user can put right, each with its remedy. */
const REFUSALS: [RegExp, string][] = [
  [/^28|^ER_(DB)?ACCESS_DENIED|client password must be/, 'Check the user and the password.'],
  [/^3D000|^ER_BAD_DB/, 'Check the name of the database.'],
  [
    /^42501|^ER_(TABLE|COLUMN)ACCESS_DENIED/,
    'Let the user read all of that table, or leave it out with --skip-tables.',
  ],
];

export async function readServer(address: Address, choice: TableChoice): Promise<DeclaredDatabase> {
  const { dialect, shown: file, password } = address;
  let isConnected = false;
  try {
    const connection = await (dialect === 'PostgreSQL'
      ? (await import('./postgres.js')).connectToPostgres(address)
      : (await import('./mysql.js')).connectToMysql(address));
    isConnected = true;
    try {
      const catalogue = await Catalogue.of(file, dialect, await connection.definitions());
      let cells = 0;
      for (const table of catalogue.parts((own) => isChosen(own, choice)))
        await connection.read(queryOf(table, address), (row) => {
          checkCells((cells += row.length), file);
          table.rows.add(row);
        });
      return catalogue.database();
    } finally {
      await connection.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const said = (messageOf(error) || (codeOf(error) ?? '')).replace(/\.$/, '');
    const cause = password ? said.replaceAll(password, '…') : said;
    const [, remedy] = REFUSALS.find(([sign]) => sign.test(codeOf(error) ?? said)) ?? [];
    if (remedy) throw new InputError(`the server refuses: ${cause}`, remedy, { file });
    throw new TransferError(
      `${file}: ${isConnected ? 'the connection was lost before all was read' : 'could not connect'} (${cause}). Check the network and the server, and try again.`,
    );
  }
}

/** Bytes are fetched only where they are part of a key. */
function queryOf({ path, columns, primaryKey, uniqueKeys, foreignKeys }: DeclaredTable, { dialect }: Address): string {
  const keys = [primaryKey, ...uniqueKeys, ...foreignKeys.map((link) => link.columns)].flat();
  const selected = (column: DeclaredColumn): string => {
    const name = quotedName(dialect, column.name);
    if ((isBinary(column) || column.isGenerated) && !keys.includes(column.name)) return 'NULL';
    return isBinary(column) && dialect === 'MySQL' ? `CONCAT('0x', LOWER(HEX(${name})))` : name;
  };
  return `SELECT ${columns.map(selected).join(', ')} FROM ${dialect === 'PostgreSQL' ? 'ONLY ' : ''}${quotedName(dialect, ...path)}`;
}
