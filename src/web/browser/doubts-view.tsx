// What looks wrong in the graph, and what seems to be missing from it.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { percent } from '../../support/wording.js';
import { FactLine, Probability } from '../components.js';
import type { Page, ShownEntity, ShownFact, ShownGap } from '../review-api.js';
import { PAGE, Pager } from './controls.js';
import { FactRows, KeyHints } from './fact-list.js';
import { useAnswer, useDecide } from './session.js';

export function SuspectsView(): VNode {
  const suspects = useAnswer<ShownFact[]>('suspects', {});
  return (
    <section>
      <h2>Recorded facts that look wrong</h2>
      <p>
        Each breaks a constraint, or has little support in the rest of the graph. Many are only unusual. Those that you
        mark as wrong can be exported for deletion.
      </p>
      <KeyHints />
      {suspects ? (
        <FactRows facts={suspects} words={['Right', 'Wrong']} startsOpen={false} />
      ) : (
        <progress aria-label="Checking every fact" />
      )}
    </section>
  );
}

export function GapsView(): VNode {
  const [offset, setOffset] = useState(0);
  const page = useAnswer<Page<ShownGap>>('gaps', { offset, limit: PAGE }, true);
  return (
    <section>
      <h2>Where an answer seems to be missing</h2>
      <p>
        {page?.total === 0
          ? 'No entity lacks a relation that most like it have.'
          : 'Most entities like these have the relation. Pick an answer, or type one.'}
      </p>
      {page?.items.map((gap) => (
        <GapRow key={`${gap.side} ${gap.relation.name} ${gap.entity.name}`} gap={gap} />
      ))}
      <Pager offset={offset} total={page?.total ?? 0} onChange={setOffset} />
    </section>
  );
}

export function GapRow({ gap: { entity, relation, side, probability, reason } }: { gap: ShownGap }): VNode {
  const decide = useDecide();
  const [[isOpen, setOpen], [text, setText]] = [useState(false), useState('')];
  const known = side === 'tail' ? 'head' : 'tail';
  const guesses = useAnswer<{ predictions: ShownFact[] }>(
    'predict',
    isOpen ? { [known]: entity.name, relation: relation.name, top: 5 } : undefined,
  );
  const found = useAnswer<ShownEntity[]>('entities', text.trim() ? { q: text } : undefined);
  const factWith = ({ name, label }: ShownEntity): ShownFact =>
    side === 'tail'
      ? { head: entity.name, relation: relation.name, tail: name, labels: [entity.label, relation.label, label] }
      : { head: name, relation: relation.name, tail: entity.name, labels: [label, relation.label, entity.label] };
  const options = text.trim() ? (found ?? []).slice(0, 6).map(factWith) : (guesses?.predictions ?? []);
  return (
    <div class="row">
      <div class="line">
        <FactLine labels={factWith({ name: '', label: '?' }).labels} />
        <Probability value={probability} />
        <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Answer
        </button>
      </div>
      <small>{reason}</small>
      {isOpen && (
        <div class="bar">
          <input
            aria-label="Type the answer"
            placeholder="Type the answer"
            value={text}
            onInput={(event) => setText(event.currentTarget.value)}
          />
          {options.map((own) => (
            <button class="accept" onClick={() => void decide(own, 'accept')}>
              {own.labels[side === 'tail' ? 2 : 0]}
              {own.probability !== undefined && ` · ${percent(own.probability)}`}
            </button>
          ))}
          {found && !found.some(({ label }) => label === text.trim()) && (
            <button onClick={() => void decide(factWith({ name: text.trim(), label: text.trim() }), 'accept')}>
              New entity “{text.trim()}”
            </button>
          )}
        </div>
      )}
    </div>
  );
}
