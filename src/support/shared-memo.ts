/** A list of 32-bit numbers, which lies from `start` to `end` in both views of its memory. */
export interface Stored {
  ints: Int32Array;
  floats: Float32Array;
  start: number;
  end: number;
}

/** The first numbers of a memo. The start of each key's list follows, and then the lists, each after its length. */
const enum Header {
  Tag,
  Used,
  Size,
}

/** Numbers in a piece of the memory for lists that are not kept. */
const PIECE = 2 ** 14;

/** Lists that any thread works out once, and all then read. A list must depend on its key alone. A full memo keeps no more. */
export class SharedMemo {
  private readonly ints: Int32Array;
  private readonly floats: Float32Array;
  private piece: Stored = viewsOf(new ArrayBuffer(0));

  /** The first `tag`, which is not 0, gets `memory`. Lists of another meaning get memory of their own. */
  constructor(
    memory: SharedArrayBuffer,
    tag: number,
    private readonly keyCount: number,
  ) {
    const isOurs = [0, tag].includes(Atomics.compareExchange(new Int32Array(memory), Header.Tag, 0, tag));
    ({ ints: this.ints, floats: this.floats } = viewsOf(isOurs ? memory : new SharedArrayBuffer(memory.byteLength)));
  }

  find(key: number): Stored | undefined {
    const { ints, floats } = this;
    const start = Atomics.load(ints, Header.Size + key);
    return start === 0 ? undefined : { ints, floats, start, end: start + ints[start - 1] };
  }

  /** Copies the first `length` numbers. Without a key they are not kept for later. */
  store(numbers: Int32Array, length: number, key?: number): Stored {
    const { ints, floats } = this;
    const first = Header.Size + this.keyCount + 1;
    if (key !== undefined && first + Atomics.load(ints, Header.Used) + length <= ints.length) {
      const start = first + Atomics.add(ints, Header.Used, length + 1);
      if (start + length <= ints.length) {
        ints[start - 1] = length;
        for (let i = 0; i < length; i++) ints[start + i] = numbers[i];
        Atomics.store(ints, Header.Size + key, start);
        return { ints, floats, start, end: start + length };
      }
    }
    if (this.piece.end + length > this.piece.ints.length)
      this.piece = viewsOf(new ArrayBuffer(4 * Math.max(PIECE, length)));
    const { piece } = this;
    for (let i = 0; i < length; i++) piece.ints[piece.end + i] = numbers[i];
    return (this.piece = { ints: piece.ints, floats: piece.floats, start: piece.end, end: piece.end + length });
  }
}

function viewsOf(memory: ArrayBufferLike): Stored {
  return { ints: new Int32Array(memory), floats: new Float32Array(memory), start: 0, end: 0 };
}
