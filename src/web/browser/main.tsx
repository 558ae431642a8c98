import { render, type VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { counted, whole } from '../../support/wording.js';
import type { ReviewStatus, Saved } from '../review-api.js';
import { GapsView, SuspectsView } from './doubts-view.js';
import { EntitiesView } from './entities-view.js';
import { ExportView } from './export-view.js';
import { PatternsView } from './patterns-view.js';
import { RulesView } from './rules-view.js';
import { ask, type Session, SessionContext, useKeys } from './session.js';

const VIEWS = {
  patterns: 'Patterns',
  entities: 'Entities',
  suspects: 'Suspects',
  gaps: 'Gaps',
  rules: 'Rules',
  export: 'Export',
};
/** How often a tab looks for what another has done. */
const POLL_MILLISECONDS = 1000;
const TOAST_MILLISECONDS = 6000;

function App(): VNode {
  const [status, setStatus] = useState<ReviewStatus>();
  const [hash, setHash] = useState(location.hash);
  const [toast, setToast] = useState({ text: '', hasFailed: false });
  const batches = useRef<number[]>([]);
  /** Changes go out one after another, so that quick keys keep their order. */
  const queue = useRef(Promise.resolve(true));
  const fail = (error: unknown): void =>
    setToast({ text: error instanceof Error ? error.message : String(error), hasFailed: true });
  const refresh = (): Promise<void> =>
    ask<ReviewStatus>('status').then(
      (now) => setStatus((old) => (now.step || now.version !== old?.version ? now : old)),
      fail,
    );
  const enqueue = (work: () => Promise<string>): Promise<boolean> =>
    (queue.current = queue.current.then(work).then(
      (text) => (setToast({ text, hasFailed: false }), void refresh(), true),
      (error) => (fail(error), void refresh(), false),
    ));
  const change: Session['change'] = (path, body, message) =>
    enqueue(async () => {
      const { batch, saved } = await ask<Saved>(path, {}, body);
      batches.current.push(batch);
      return message(saved);
    });
  const undo = (): unknown =>
    enqueue(async () => {
      const batch = batches.current.pop();
      return batch === undefined
        ? 'Nothing is left to undo.'
        : `Took back ${counted((await ask<Saved>('undo', {}, { batch })).saved, 'verdict')}.`;
    });
  useEffect(() => {
    void refresh();
    setInterval(() => void refresh(), POLL_MILLISECONDS);
    addEventListener('hashchange', () => setHash(location.hash));
  }, []);
  useEffect(() => {
    const timer = setTimeout(() => setToast({ text: '', hasFailed: false }), TOAST_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [toast.text]);
  useKeys({
    u: undo,
    '/': () => document.querySelector<HTMLElement>('input[type=search]')?.focus(),
    ...Object.fromEntries(Object.keys(VIEWS).map((view, i) => [i + 1, () => (location.hash = view)])),
  });
  const [asked, name = ''] = hash.slice(1).split('/');
  const view = asked in VIEWS ? (asked as keyof typeof VIEWS) : 'patterns';
  const { title = '', step, failure, counts } = status ?? {};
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
      {status && !step ? (
        <SessionContext.Provider value={{ status, change, fail }}>
          <nav>
            {Object.entries(VIEWS).map(([own, label], i) => (
              <a href={`#${own}`} aria-current={own === view ? 'page' : undefined} title={`Key ${i + 1}`}>
                {label}
              </a>
            ))}
          </nav>
          {
            {
              patterns: <PatternsView />,
              entities: <EntitiesView name={decodeURIComponent(name)} />,
              suspects: <SuspectsView />,
              gaps: <GapsView />,
              rules: <RulesView />,
              export: <ExportView />,
            }[view]
          }
        </SessionContext.Provider>
      ) : (
        <section>
          <h2>{failure ? 'The suggestions could not be made' : 'Learning from the graph'}</h2>
          <p>{failure ?? step?.label}</p>
          {!failure && <progress value={step?.share ?? 0} />}
        </section>
      )}
      <div class={`toast${toast.hasFailed ? ' failed' : ''}`} role="status">
        {toast.text || undefined}
        {toast.text && !toast.hasFailed && batches.current.length > 0 ? (
          <button onClick={undo}>Undo</button>
        ) : undefined}
      </div>
    </main>
  );
}

render(<App />, document.body);
