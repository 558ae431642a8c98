// A field for an answer of the reviewer's own: a value, a record that is there, or a new entity.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { percent } from '../../support/wording.js';
import type { NamedChange, Page, ShownChange, ShownEntity, ShownRelation } from '../review-api.js';
import { Button } from './controls.js';
import { useAnswer } from './session.js';

const OPTIONS = 6;

export function Picker({
  relation,
  guesses = [],
  onPick,
}: {
  relation: Pick<ShownRelation, 'label' | 'isLink' | 'table'>;
  guesses?: (ShownEntity & { probability?: number })[];
  onPick: (answer: ShownEntity) => unknown;
}): VNode {
  const [typed, setTyped] = useState('');
  const [text, field] = [typed.trim(), useRef<HTMLInputElement>(null)];
  useLayoutEffect(() => field.current?.focus(), []);
  const { isLink, table, label } = relation;
  const found = useAnswer<Page<ShownEntity>>(
    'records',
    isLink && text ? { q: text, table, limit: OPTIONS } : undefined,
  ).answer;
  const options: typeof guesses = text ? (found?.items ?? []) : guesses;
  const own = { name: text, label: text };
  return (
    <div class="bar">
      <input
        ref={field}
        aria-label={`Type the ${label}`}
        placeholder={isLink ? `Search for the ${label}` : `Type the ${label}`}
        value={typed}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onKeyDown={(event) => event.key === 'Enter' && !event.repeat && !isLink && text && onPick(own)}
      />
      {options.map((option) => (
        <Button key={option.name} class="accept" onPress={() => onPick(option)}>
          {option.label}
          {option.probability !== undefined && ` · ${percent(option.probability)}`}
        </Button>
      ))}
      {found && found.total > options.length && <small>and {found.total - options.length} more</small>}
      {!isLink && (
        <Button class="accept" disabled={!text} onPress={() => onPick(own)}>
          Use this value
        </Button>
      )}
      {found && !table && !options.some((option) => option.label === text) && (
        <Button onPress={() => onPick(own)}>New entity “{text}”</Button>
      )}
      {found?.total === 0 && table && <small>No row of {table} has these words.</small>}
    </div>
  );
}

/** A change that the server has not shown, and so has no key. */
export function typedChange(change: NamedChange, labels: string[], isLink: boolean): ShownChange {
  return { ...change, key: '', labels, isLink };
}
