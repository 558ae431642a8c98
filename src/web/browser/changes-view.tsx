// The one queue: patterns on one side, and the changes of the pattern in hand on the other.
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { countsText } from '../../rules/reason.js';
import { whole } from '../../support/wording.js';
import { Probability } from '../components.js';
import type { Page, PatternPage, ShownPattern } from '../review-api.js';
import { hashOf } from './store.js';
import { ChangeList, END, KeyHints } from './change-list.js';
import { Button, PAGE, Pager, Search, Waiting } from './controls.js';
import { ask, numberIn, store, useAnswer, useKeys } from './session.js';
import { KINDS } from './start-view.js';

const open = (id: number, isNewEntry = true): void =>
  store.move({ pattern: String(id), offset: undefined, at: undefined }, isNewEntry);

/** The patterns that were left open wait until the others have had their turn. */
const passed = new Set<number>();

async function openNext(id: number): Promise<void> {
  const { kind, q } = store.place;
  const all = (await ask<Page<ShownPattern>>('groups', { kind, q, limit: passed.size + 2 })).items.filter(
    (own) => own.open > 0 && own.id !== id,
  );
  if (all.every((own) => passed.has(own.id))) passed.clear();
  const next = all.find((own) => !passed.has(own.id));
  passed.add(id);
  if (next) open(next.id);
  else store.go({ view: 'start' });
}

export function ChangesView(): VNode {
  const { kind, q, pattern, from } = store.place;
  const page = useAnswer<Page<ShownPattern>>(
    'groups',
    { kind, q, offset: numberIn(from), limit: PAGE },
    pattern !== undefined,
  ).answer;
  // The list is ordered anew after each verdict, and the pattern in hand must not change under the reader.
  const first = page?.items.at(0)?.id;
  useEffect(() => void (pattern === undefined && first !== undefined && open(first, false)), [pattern, first]);
  return (
    <div class="split">
      <section class="side" aria-label="Patterns">
        <select
          aria-label="Kind of change"
          value={kind ?? ''}
          onChange={(event) => store.go({ view: 'changes', kind: event.currentTarget.value || undefined })}
        >
          <option value="">All kinds</option>
          {Object.entries(KINDS).map(([own, { title }]) => (
            <option value={own}>{title}</option>
          ))}
        </select>
        <Search label="Search the patterns" />
        {page?.items.map((own) => (
          <a
            key={own.id}
            class="choice"
            aria-current={String(own.id) === pattern}
            href={hashOf({ view: 'changes', kind, q, from, pattern: String(own.id) })}
          >
            {own.sentence}
            <small>
              {KINDS[own.kind].title} · {own.open > 0 ? `${whole(own.open)} open` : 'done'}
              {own.open > 0 && <Probability value={own.probability} />}
            </small>
          </a>
        ))}
        {page?.total === 0 && <p>{q ? 'No pattern has these words.' : 'Nothing of this kind has been found.'}</p>}
        <Pager
          offset={numberIn(from)}
          total={page?.total}
          onChange={(offset) => store.move({ from: String(offset) })}
        />
      </section>
      {pattern !== undefined && <PatternChanges key={pattern} id={numberIn(pattern)} />}
    </div>
  );
}

function PatternChanges({ id }: { id: number }): VNode {
  const offset = numberIn(store.place.offset);
  const { answer: page, version, failure } = useAnswer<PatternPage>('changes', { pattern: id, offset, limit: PAGE });
  const turnTo = (to: number, isNewEntry = true): void => store.move({ offset: String(to), at: undefined }, isNewEntry);
  const openPage = page && page.firstOpen >= 0 ? PAGE * Math.floor(page.firstOpen / PAGE) : undefined;
  useEffect(() => void (store.place.offset === undefined && openPage && turnTo(openPage, false)), [openPage]);
  const goesOnHere = openPage !== undefined && openPage !== offset && store.place.at === END;
  const goOn = (): unknown => (goesOnHere ? turnTo(openPage) : openNext(id).catch(store.fail));
  useKeys({ n: goOn });
  if (!page)
    return (
      <section>
        <Waiting failure={failure} />
      </section>
    );
  const { pattern, items, total } = page;
  const { sentence, cases, open: count, accepted, rejected } = pattern;
  return (
    <section id="pattern" aria-label="Changes">
      <h2>{sentence}</h2>
      <p>
        {cases > 0 && `In your data this holds in ${countsText(pattern)}. `}
        {accepted + rejected > 0 && `You have accepted ${whole(accepted)} and rejected ${whole(rejected)}. `}
        {count === 0
          ? 'This pattern is done.'
          : accepted + rejected === 0 && 'The most doubtful come first: judge a few, and then the rest at once.'}
      </p>
      <div class="bar">
        {(['accept', 'reject'] as const).map((verdict) => (
          <Button
            class={verdict}
            disabled={count === 0}
            onPress={() => store.judgePattern(id, verdict, count, sentence)}
          >
            {verdict === 'accept' ? 'Accept' : 'Reject'} the {whole(count)} open…
          </Button>
        ))}
        <Button class={count === 0 || goesOnHere ? 'primary' : ''} onPress={goOn}>
          {goesOnHere ? 'Next open changes' : 'Next pattern'}
        </Button>
      </div>
      <KeyHints hasNext />
      <ChangeList key={offset} changes={items} version={version} />
      <Pager offset={offset} total={total} onChange={turnTo} />
    </section>
  );
}
