import type { VNode } from 'preact';
import { whole } from '../../support/wording.js';

export const PAGE = 50;

export function Search({
  label,
  value,
  onChange,
}: {
  label: string;
  value: string;
  onChange: (value: string) => void;
}): VNode {
  return (
    <input
      type="search"
      placeholder={label}
      aria-label={label}
      value={value}
      onInput={(event) => onChange(event.currentTarget.value)}
    />
  );
}

/** Only one page of a long list is ever in the document. */
export function Pager({
  offset,
  total,
  onChange,
}: {
  offset: number;
  total: number;
  onChange: (offset: number) => void;
}): VNode | null {
  if (total <= PAGE) return null;
  return (
    <div class="bar">
      <button disabled={offset === 0} onClick={() => onChange(offset - PAGE)}>
        Previous
      </button>
      <button disabled={offset + PAGE >= total} onClick={() => onChange(offset + PAGE)}>
        Next
      </button>
      <small>
        {whole(offset + 1)} to {whole(Math.min(total, offset + PAGE))} of {whole(total)}
      </small>
    </div>
  );
}
