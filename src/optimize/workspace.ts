// The door to `kernels`. They can read only their own memory, so a caller keeps its arrays there.
import { readFileSync } from 'node:fs';
import { messageOf } from '../support/errors.js';
import { packageFile } from '../support/package.js';

/** The part of Node's WebAssembly that is used. TypeScript declares it only for browsers. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

/** An array is passed as its `byteOffset`. */
type Kernels = Record<
  'solveRidges' | 'scoreRows' | 'fillHistogram' | 'subtract' | 'bestSplit' | 'partition' | 'addTree',
  (...numbers: number[]) => number
>;

interface ArrayKind<Numbers> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Numbers;
  BYTES_PER_ELEMENT: number;
  prototype: Numbers;
}

/** By name, the kind and the length of each array. */
type Layout = Record<string, [ArrayKind<unknown>, number]>;

export type Workspace<Arrays> = Arrays & { kernels: Kernels };

const [PAGE_BYTES, VECTOR_BYTES] = [2 ** 16, 16];

let compiled: object | undefined;

/** Its memory never grows. That would detach the old buffer, after which V8 checks every typed array of the thread for it. */
export function workspaceOf<Own extends Layout>(
  layout: Own,
): Workspace<{ [Name in keyof Own]: Own[Name][0]['prototype'] }> {
  let size = 0;
  const places = Object.values(layout).map(([kind, length]) => {
    const place = size;
    size += VECTOR_BYTES * Math.ceil((kind.BYTES_PER_ELEMENT * length) / VECTOR_BYTES);
    return place;
  });
  const memory = memoryOf(Math.ceil(size / PAGE_BYTES));
  compiled ??= new WebAssembly.Module(readFileSync(packageFile('dist/optimize/kernels.wasm')));
  const arrays = Object.entries(layout).map(([name, [kind, length]], i) => [
    name,
    new kind(memory.buffer, places[i], length),
  ]);
  return {
    ...(Object.fromEntries(arrays) as { [Name in keyof Own]: Own[Name][0]['prototype'] }),
    kernels: new WebAssembly.Instance(compiled, { env: { memory } }).exports,
  };
}

function memoryOf(pages: number): { buffer: ArrayBuffer } {
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (error) {
    throw new Error(
      `${messageOf(error)}. If addresses are limited here, as by "ulimit -v", set NODE_OPTIONS=--disable-wasm-trap-handler.`,
      { cause: error },
    );
  }
}
