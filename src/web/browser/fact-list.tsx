// A list of facts to decide, by mouse or by keyboard. The fact in hand shows its reasons.
import type { ComponentChildren, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { FactLine, Probability, Reasons } from '../components.js';
import type { FactDetail, ShownFact, Verdict } from '../review-api.js';
import { Drawing } from './drawing.js';
import { entityLink, useAnswer, useDecide, useKeys } from './session.js';

export function FactRows({
  facts,
  words = ['Accept', 'Reject'],
  onEnd,
  startsOpen = true,
}: {
  facts: ShownFact[];
  words?: string[];
  onEnd?: () => void;
  startsOpen?: boolean;
}): VNode {
  const decide = useDecide();
  const [at, setAt] = useState(() =>
    Math.max(
      0,
      facts.findIndex(({ verdict }) => !verdict),
    ),
  );
  const [isOpen, setOpen] = useState(startsOpen);
  const current = useRef<HTMLDivElement>(null);
  // Keys may come faster than the page is drawn.
  const place = useRef(at);
  const move = (to: number): void => {
    setAt((place.current = Math.max(0, Math.min(facts.length - 1, to))));
    requestAnimationFrame(() => current.current?.scrollIntoView({ block: 'nearest' }));
  };
  const judge = (i: number, verdict: Verdict): void => {
    if (!facts[i]) return;
    const next = facts.findIndex((own, j) => j > i && !own.verdict);
    void decide(facts[i], verdict).then((isSaved) => isSaved && next < 0 && onEnd?.());
    move(next < 0 ? i : next);
  };
  useKeys({
    j: () => move(place.current + 1),
    k: () => move(place.current - 1),
    a: () => judge(place.current, 'accept'),
    r: () => judge(place.current, 'reject'),
    Enter: () => setOpen(!isOpen),
  });
  return (
    <div>
      {facts.map((fact, i) => (
        <div
          class={`row${i === at ? ' current' : ''}`}
          data-verdict={fact.verdict}
          ref={i === at ? current : undefined}
        >
          <div
            class="line"
            onClick={(event) =>
              (event.target as HTMLElement).matches('button') || (setOpen(i !== at || !isOpen), move(i))
            }
          >
            <FactLine labels={fact.labels} />
            {fact.probability !== undefined && !fact.verdict && <Probability value={fact.probability} />}
            <span>
              {(['accept', 'reject'] as const).map((verdict, j) => (
                <>
                  {' '}
                  <button class={verdict} aria-pressed={fact.verdict === verdict} onClick={() => judge(i, verdict)}>
                    {words[j]}
                  </button>
                </>
              ))}
            </span>
          </div>
          {fact.reason && <small>{fact.reason}</small>}
          {i === at && isOpen && <Detail fact={fact} />}
        </div>
      ))}
    </div>
  );
}

export function KeyHints({ more }: { more?: ComponentChildren }): VNode {
  return (
    <small>
      <kbd>a</kbd> accept · <kbd>r</kbd> reject · <kbd>j</kbd> <kbd>k</kbd> move · <kbd>Enter</kbd> reasons ·{' '}
      <kbd>u</kbd> undo{more}
    </small>
  );
}

function Detail({ fact }: { fact: ShownFact }): VNode {
  const { head, relation, tail, labels } = fact;
  const detail = useAnswer<FactDetail>('fact', { head, relation, tail });
  const decide = useDecide();
  if (!detail) return <small>Looking for the reasons…</small>;
  const rivals = detail.rivals.filter(({ probability = 0, verdict }) => probability >= 0.01 || verdict).slice(0, 3);
  return (
    <div class="detail">
      <div>
        <h3>Why</h3>
        {detail.reasons.length > 0 ? (
          <Reasons reasons={detail.reasons.slice(0, 2)} />
        ) : (
          <p>Nothing in the graph speaks for it.</p>
        )}
        <small>
          See <a href={entityLink(head)}>{labels[0]}</a> or <a href={entityLink(tail)}>{labels[2]}</a>
        </small>
      </div>
      <div>
        {detail.behind.length > 0 && <Drawing fact={fact} behind={detail.behind} />}
        <h3>Rivals</h3>
        {rivals.length === 0 && <small>No other answer comes near.</small>}
        {rivals.map((rival) => (
          <div class="line">
            <span class="fact">{rival.labels[rival.head === head ? 2 : 0]}</span>
            <Probability value={rival.probability ?? 0} />
            <button
              class="accept"
              aria-pressed={rival.verdict === 'accept'}
              onClick={() => void decide(rival, 'accept')}
            >
              Accept
            </button>
          </div>
        ))}
      </div>
    </div>
  );
}
