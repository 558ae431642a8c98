import type { Cell } from '../../formats/sql/held-rows.js';

/** A server that is only read, and shows one snapshot from start to end. */
export interface Connection {
  /** Statements that would create its tables and their keys, as its own dump has them. */
  definitions(): Promise<string[]>;
  /** Visits the rows of a query as they arrive, with every cell as text. */
  read(query: string, visit: (cells: Cell[]) => void): Promise<void>;
  close(): Promise<void>;
}

/** In milliseconds: how long a server may take to let us in, and the silence after which the system asks if it is still there. */
export const WAITS = { connect: 20_000, keepAlive: 10_000 };
