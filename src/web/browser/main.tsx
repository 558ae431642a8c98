import { render, type VNode } from 'preact';
import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';
import { whole } from '../../support/wording.js';
import { placeOf } from './store.js';
import { ChangesView } from './changes-view.js';
import { Button, Confirmation } from './controls.js';
import { GapsView, SuspectsView } from './doubts-view.js';
import { EntitiesView } from './entities-view.js';
import { ExportView } from './export-view.js';
import { RulesView } from './rules-view.js';
import { store, useKeys } from './session.js';
import { StartView } from './start-view.js';

const VIEWS = new Map<string, [title: string, View?: () => VNode]>([
  ['start', ['Start']],
  ['changes', ['Changes', ChangesView]],
  ['entities', ['Records', EntitiesView]],
  ['suspects', ['Suspects', SuspectsView]],
  ['gaps', ['Gaps', GapsView]],
  ['rules', ['Rules', RulesView]],
  ['export', ['Export', ExportView]],
]);
/** How often a tab looks for what the server and other tabs have done. */
const POLL_MILLISECONDS = 500;
const NOTICE_MILLISECONDS = 8000;

function App(): VNode {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useLayoutEffect(() => {
    void store.refresh();
    setInterval(() => void store.refresh(), POLL_MILLISECONDS);
    addEventListener('hashchange', () => store.update({ place: placeOf(location.hash) }));
    return store.listen(() => redraw(undefined));
  }, []);
  const { status, place, notice, question } = store;
  useEffect(() => {
    const timer = setTimeout(() => store.tell(''), NOTICE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [notice.text]);
  useKeys({
    u: () => store.undo(),
    '/': () => document.querySelector<HTMLElement>('input[type=search]')?.focus(),
    ...Object.fromEntries([...VIEWS.keys()].map((view, i) => [i + 1, () => store.go({ view })])),
  });
  const view = VIEWS.has(place.view) ? place.view : 'start';
  const [[, View] = [], { title = '', counts } = {}] = [VIEWS.get(view), status];
  document.title = `${title} · Lacuna`;
  return (
    <main>
      <header>
        <span class="brand">Lacuna review</span>
        <h1>{title}</h1>
        {counts && (
          <p id="counts">
            <b>{whole(counts.open)}</b> open · <b>{whole(counts.accepted)}</b> accepted ·{' '}
            <b>{whole(counts.rejected + counts.wrong)}</b> rejected
          </p>
        )}
      </header>
      <nav>
        {Array.from(VIEWS, ([own, [label]], i) => (
          <a href={`#${own}`} aria-current={own === view ? 'page' : undefined} title={`Key ${i + 1}`}>
            {label}
          </a>
        ))}
      </nav>
      {status && (View ? <View /> : <StartView status={status} />)}
      {question && <Confirmation question={question} />}
      <div class={`toast${notice.hasFailed ? ' failed' : ''}`} role="status">
        {notice.text || undefined}
        {notice.text && store.steps.length > 0 ? <Button onPress={() => store.undo()}>Undo</Button> : undefined}
      </div>
    </main>
  );
}

render(<App />, document.body);
