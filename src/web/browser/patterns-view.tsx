import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { countsText } from '../../rules/reason.js';
import { counted, whole } from '../../support/wording.js';
import { Probability } from '../components.js';
import type { Page, ShownFact, ShownPattern, Verdict } from '../review-api.js';
import { PAGE, Pager, Search } from './controls.js';
import { FactRows, KeyHints } from './fact-list.js';
import { useAnswer, useKeys, useSession } from './session.js';

export function PatternsView(): VNode {
  const [q, setQuery] = useState('');
  const [offset, setOffset] = useState(0);
  const [chosen, setChosen] = useState<number>();
  const page = useAnswer<Page<ShownPattern>>('patterns', { q, offset, limit: PAGE }, true);
  const { items = [], total = 0 } = page ?? {};
  // The list is ordered anew after each verdict, and the pattern in hand must not change under the reader.
  const id = chosen ?? items.at(0)?.id;
  useEffect(() => setChosen(id), [id]);
  const open = items.filter((own) => own.open > 0 && own.id !== id);
  const next = (): void => setChosen(open.at(0)?.id ?? id);
  const step = (by: number): void => setChosen(items[items.findIndex((own) => own.id === id) + by]?.id ?? id);
  useKeys({ n: next, ']': () => step(1), '[': () => step(-1) });
  if (page && total === 0 && q === '')
    return (
      <section>
        <h2>No fact is probable enough</h2>
        <p>
          The graph seems complete wherever a rule could tell. A lower --min-probability shows weaker candidates, and
          Gaps shows where an answer seems to be missing.
        </p>
      </section>
    );
  return (
    <div class="split">
      <section class="side" aria-label="Patterns">
        <Search label="Search the patterns" value={q} onChange={(text) => (setQuery(text), setOffset(0))} />
        <small>First come those where a verdict settles the most.</small>
        {items.map((own) => (
          <button key={own.id} class="choice" aria-current={own.id === id} onClick={() => setChosen(own.id)}>
            {own.sentence}
            <small>
              {own.open > 0 ? `${whole(own.open)} open` : 'done'}
              {own.open > 0 && <Probability value={own.probability} />}
            </small>
          </button>
        ))}
        <Pager offset={offset} total={total} onChange={setOffset} />
      </section>
      {id !== undefined && <PatternFacts key={id} id={id} onDone={next} />}
    </div>
  );
}

function PatternFacts({ id, onDone }: { id: number; onDone: () => void }): VNode | null {
  const { change } = useSession();
  const [offset, setOffset] = useState(0);
  const pattern = useAnswer<Page<ShownPattern>>('patterns', { id })?.items[0];
  const page = useAnswer<{ total: number; facts: ShownFact[] }>('facts', { pattern: id, offset, limit: PAGE });
  const decideAll = (verdict: Verdict): unknown =>
    pattern?.open &&
    change(
      'pattern-decisions',
      { pattern: id, verdict },
      (saved) => `${verdict === 'accept' ? 'Accepted' : 'Rejected'} ${counted(saved, 'fact')}.`,
    ).then((isSaved) => isSaved && onDone());
  useKeys({ A: () => decideAll('accept'), R: () => decideAll('reject') });
  if (!pattern) return null;
  const { sentence, cases, open, accepted, rejected } = pattern;
  return (
    <section id="pattern">
      <h2>{sentence}</h2>
      <p>
        {cases > 0 && `The graph records such a fact in ${countsText(pattern)}. `}
        {accepted + rejected > 0 && `You have accepted ${whole(accepted)} and rejected ${whole(rejected)}.`}
      </p>
      <div class="bar">
        <button class="accept" disabled={open === 0} onClick={() => decideAll('accept')}>
          Accept all {whole(open)} open
        </button>
        <button class="reject" disabled={open === 0} onClick={() => decideAll('reject')}>
          Reject all {whole(open)} open
        </button>
        <KeyHints
          more={
            <>
              {' '}
              · <kbd>A</kbd> <kbd>R</kbd> all · <kbd>n</kbd> next pattern
            </>
          }
        />
      </div>
      {page && (
        <FactRows
          key={offset}
          facts={page.facts}
          onEnd={() => (offset + PAGE < page.total ? setOffset(offset + PAGE) : open <= 1 && onDone())}
        />
      )}
      <Pager offset={offset} total={page?.total ?? 0} onChange={setOffset} />
    </section>
  );
}
