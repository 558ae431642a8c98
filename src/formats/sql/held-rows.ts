import { IntList } from '../../support/lists.js';

/** A database's cell as text. `null` is NULL. */
export type Cell = string | null;

const [BETWEEN, NULL] = ['\u001f', '\u001e'];

/** The rows of a table. Each is kept as one string, in a quarter of the memory that a list of its cells takes. */
export class HeldRows {
  /** For each column, the rows in which it is not empty. */
  readonly filled: number[] = [];
  private readonly rows: (string | Cell[])[] = [];
  private readonly lines = new IntList();

  get size(): number {
    return this.rows.length;
  }

  /** `line` is where the row stands in its source. */
  add(cells: Cell[], line = this.size + 1): void {
    let isPlain = true;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      this.filled[i] = (this.filled[i] ?? 0) + (cell ? 1 : 0);
      if (cell && (cell.includes(BETWEEN) || cell.includes(NULL))) isPlain = false;
    }
    this.rows.push(isPlain ? cells.map((cell) => cell ?? NULL).join(BETWEEN) : [...cells]);
    this.lines.push(line);
  }

  /** A list that the caller may change. */
  cells(row: number): Cell[] {
    const held = this.rows[row];
    if (typeof held !== 'string') return [...held];
    const cells: Cell[] = held.split(BETWEEN);
    for (let i = 0; i < cells.length; i++) if (cells[i] === NULL) cells[i] = null;
    return cells;
  }

  line(row: number): number {
    return this.lines.items[row];
  }
}
