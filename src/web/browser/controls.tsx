import type { ButtonHTMLAttributes, VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef } from 'preact/hooks';
import { whole } from '../../support/wording.js';
import type { Question } from './store.js';
import { store } from './session.js';

export const PAGE = 50;

/** It acts once for a double click or a held key, and after a click it leaves Enter to the row under the cursor. */
export function Button({ onPress, ...rest }: ButtonHTMLAttributes & { onPress: () => unknown }): VNode {
  return (
    <button
      type="button"
      {...rest}
      onKeyDown={(event) => event.repeat && event.key !== 'Tab' && event.preventDefault()}
      onClick={(event) => {
        event.stopPropagation();
        if (event.detail > 0) event.currentTarget.blur();
        if (event.detail <= 1) onPress();
      }}
    />
  );
}

/** Its words are the `q` of the address. */
export function Search({ label }: { label: string }): VNode {
  return (
    <input
      type="search"
      placeholder={label}
      aria-label={label}
      value={store.place.q ?? ''}
      onInput={(event) => store.move({ q: event.currentTarget.value, from: undefined })}
    />
  );
}

/** Only one page of a long list is ever in the document. One that has run empty gives way to the last. */
export function Pager({
  offset,
  total,
  size = PAGE,
  onChange,
}: {
  offset: number;
  total?: number;
  size?: number;
  onChange: (offset: number) => void;
}): VNode | null {
  useEffect(() => {
    if (total !== undefined && offset > 0 && offset >= total) onChange(size * Math.max(0, Math.ceil(total / size) - 1));
  }, [offset, total]);
  if (total === undefined || total <= size) return null;
  return (
    <div class="bar">
      <Button disabled={offset === 0} onPress={() => onChange(Math.max(0, offset - size))}>
        Previous
      </Button>
      <Button disabled={offset + size >= total} onPress={() => onChange(offset + size)}>
        Next
      </Button>
      <small>
        {whole(offset + 1)} to {whole(Math.min(total, offset + size))} of {whole(total)}
      </small>
    </div>
  );
}

/** The focus starts on Cancel, so that no key that was meant for something else confirms it. */
export function Confirmation({ question }: { question: Question }): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const own = dialog.current;
    own?.showModal();
    return () => own?.close();
  }, []);
  return (
    <dialog ref={dialog} aria-labelledby="question" onCancel={() => store.answer(false)}>
      <p id="question">{question.text}</p>
      <div class="bar">
        <Button onPress={() => store.answer(false)}>Cancel</Button>
        <Button class="primary" onPress={() => store.answer(true)}>
          {question.yes}
        </Button>
      </div>
    </dialog>
  );
}

export function Waiting({ failure }: { failure?: string }): VNode {
  return failure ? <p role="alert">{failure}</p> : <progress aria-label="Waiting for the server" />;
}
