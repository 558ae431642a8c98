import { createHash } from 'node:crypto';

/** A hash of plain data by its content. V8's serialiser will not do: its bytes depend on how a value came to be. */
export function fingerprint(data: unknown): Buffer {
  const hash = createHash('sha256');
  let text = '';
  const flush = (): void => {
    hash.update(text);
    text = '';
  };
  const walk = (value: unknown): void => {
    if (typeof value !== 'object' || value === null) {
      text += `${typeof value === 'string' ? JSON.stringify(value) : String(value)},`;
    } else if (ArrayBuffer.isView(value)) {
      text += `${value.constructor.name}${value.byteLength}:`;
      flush();
      hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else {
      text += '[';
      for (const item of Array.isArray(value) || value instanceof Map ? value : Object.entries(value)) walk(item);
      text += ']';
      if (text.length > 65_536) flush();
    }
  };
  walk(data);
  flush();
  return hash.digest();
}
