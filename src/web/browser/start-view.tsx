// What was found, where to start, and how far the review has come.
import type { VNode } from 'preact';
import { counted, whole } from '../../support/wording.js';
import type { Kind, ReviewStatus } from '../review-api.js';
import { hashOf } from './store.js';

export const KINDS: Record<Kind, { title: string; what: string }> = {
  fill: { title: 'Empty cells', what: 'A value for a cell that seems to lack one' },
  repair: { title: 'Wrong values', what: 'A better value for one that seems wrong' },
  merge: { title: 'Duplicates', what: 'Two records that seem to be one thing' },
  add: { title: 'Missing links', what: 'A link that the rest of the data implies' },
};

export function StartView({ status: { kinds, step, failure } }: { status: ReviewStatus }): VNode {
  const [found, open] = (['found', 'open'] as const).map((key) => kinds.reduce((sum, own) => sum + own[key], 0));
  const title =
    open > 0
      ? `${counted(open, 'change')} to review`
      : step
        ? 'Looking through your data'
        : found > 0
          ? 'The review is finished'
          : 'Nothing seems to need a change';
  return (
    <section>
      <h2>{failure ? 'Not every kind of change could be looked for' : title}</h2>
      {failure && <p role="alert">{failure}</p>}
      {open > 0 && (
        <p>
          Like changes are grouped in patterns. Nothing is changed until you export, and every verdict can be taken
          back.
        </p>
      )}
      {!step && found === 0 && (
        <p>A lower --min-probability shows weaker candidates, and Gaps shows where an answer seems to be missing.</p>
      )}
      <div class="bar">
        {open > 0 && (
          <a class="primary" href="#changes">
            {open < found ? 'Go on' : 'Start'} where a verdict settles the most
          </a>
        )}
        {!step && open === 0 && found > 0 && (
          <a class="primary" href="#export">
            Export your changes
          </a>
        )}
      </div>
      <div class="tiles">
        {kinds.map((own) => (
          <a class="tile" href={hashOf({ view: 'changes', kind: own.kind })}>
            <b>{own.isReady ? whole(own.found) : '…'}</b>
            <strong>{KINDS[own.kind].title}</strong>
            <small>{KINDS[own.kind].what}</small>
            {own.found > 0 && (
              <progress aria-label={`${KINDS[own.kind].title} decided`} value={own.found - own.open} max={own.found} />
            )}
            <small>
              {!own.isReady ? 'Still looking' : own.found > 0 ? `${whole(own.found - own.open)} decided` : 'None found'}
            </small>
          </a>
        ))}
      </div>
      {step && !failure && (
        <p class="step">
          {step.label}
          <progress aria-label={step.label} value={step.share} />
        </p>
      )}
    </section>
  );
}
