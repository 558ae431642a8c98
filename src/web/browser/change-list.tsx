// A list of changes to decide, by mouse or by keyboard. The cursor is the key of a change, and never a position, so a
// verdict falls on the change that the reviewer saw.
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Probability } from '../components.js';
import type { ShownChange, Verdict } from '../review-api.js';
import { Detail } from './change-detail.js';
import { Button } from './controls.js';
import { store, useKeys } from './session.js';

/** The cursor past the last open change, where no key decides anything. */
export const END = 'end';

export function ChangeLine({ change: { action, labels, oldLabel } }: { change: ShownChange }): VNode {
  const [head, relation, tail] = labels;
  return (
    <span class="fact">
      {head} <span class="relation">{relation}</span>{' '}
      {action === 'replace' && (
        <>
          <del>{oldLabel}</del> →{' '}
        </>
      )}
      {action === 'remove' ? (
        <>
          <del>{tail}</del> → empty
        </>
      ) : (
        <b>{tail}</b>
      )}
    </span>
  );
}

export function ChangeList({
  changes,
  version,
  words = ['Accept', 'Reject'],
}: {
  changes: ShownChange[];
  version: number;
  words?: string[];
}): VNode {
  const [isOpen, setOpen] = useState(true);
  const verdictOf = (change: ShownChange): Verdict | undefined => store.verdictOf(change, version);
  // Keys may come faster than the page is drawn, so each asks the store.
  const position = (): number => {
    const { at } = store.place;
    return at === undefined ? changes.findIndex((own) => !verdictOf(own)) : changes.findIndex(({ key }) => key === at);
  };
  const moveTo = (i: number): void => store.move({ at: changes[Math.max(0, Math.min(changes.length - 1, i))]?.key });
  const judge = (change: ShownChange | undefined, verdict: Verdict | null): void => {
    if (!change || (verdictOf(change) ?? null) === verdict) return;
    const { view, pattern } = store.place;
    store.move({ at: change.key });
    const saved = store.judge([[change, verdict]], version);
    const next = verdict && (changes.find((own, i) => i > changes.indexOf(change) && !verdictOf(own))?.key ?? END);
    if (next) store.move({ at: next });
    void saved.then(
      (isSaved) =>
        isSaved || (store.place.view === view && store.place.pattern === pattern && store.move({ at: change.key })),
    );
  };
  useKeys({
    j: () => position() >= 0 && moveTo(position() + 1),
    k: () => moveTo((position() < 0 ? changes.length : position()) - 1),
    a: () => judge(changes[position()], 'accept'),
    r: () => judge(changes[position()], 'reject'),
    o: () => judge(changes[position()], null),
    enter: () => setOpen(!isOpen),
  });
  const [current, row] = [changes[position()], useRef<HTMLLIElement>(null)];
  const reveal = (): void => row.current?.scrollIntoView({ block: 'nearest' });
  useLayoutEffect(() => {
    // Without this, a verdict in another tab would move the cursor to the next open change.
    if (current && store.place.at === undefined) store.move({ at: current.key });
    reveal();
  }, [current?.key, store.place.at]);
  return (
    <ul class="rows">
      {changes.map((change) => {
        const [verdict, isCurrent] = [verdictOf(change), change === current];
        return (
          <li
            key={change.key}
            class={`row${isCurrent ? ' current' : ''}`}
            aria-current={isCurrent}
            data-verdict={verdict}
            ref={isCurrent ? row : undefined}
          >
            <div class="line" onClick={() => (setOpen(!isCurrent || !isOpen), store.move({ at: change.key }))}>
              <ChangeLine change={change} />
              {change.probability !== undefined && !verdict && <Probability value={change.probability} />}
              <span class="buttons">
                {(['accept', 'reject'] as const).map((own, i) => (
                  <Button class={own} aria-pressed={verdict === own} onPress={() => judge(change, own)}>
                    {words[i]}
                  </Button>
                ))}
                {verdict && <Button onPress={() => judge(change, null)}>Reopen</Button>}
              </span>
            </div>
            {change.reason && <small>{change.reason}</small>}
            {isCurrent && isOpen && <Detail change={change} version={version} onShown={reveal} />}
          </li>
        );
      })}
    </ul>
  );
}

export function KeyHints({ hasNext }: { hasNext?: boolean }): VNode {
  const keys = [
    ['a', 'accept'],
    ['r', 'reject'],
    ['o', 'reopen'],
    ['e', 'correct'],
    ['j', 'down'],
    ['k', 'up'],
    ['u', 'undo'],
    ...(hasNext ? [['n', 'go on']] : []),
  ];
  return (
    <small class="hints">
      {keys.map(([key, what]) => (
        <span>
          <kbd>{key}</kbd> {what}
        </span>
      ))}
    </small>
  );
}
