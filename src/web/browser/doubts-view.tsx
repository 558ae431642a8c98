// What looks wrong in the graph, and what seems to be missing from it.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FactLine, Probability } from '../components.js';
import type { Page, ShownChange, ShownEntity, ShownGap } from '../review-api.js';
import { ChangeList, KeyHints } from './change-list.js';
import { Button, PAGE, Pager, Waiting } from './controls.js';
import { Picker, typedChange } from './picker.js';
import { numberIn, store, useAnswer } from './session.js';

export function SuspectsView(): VNode {
  const { answer, version, failure } = useAnswer<ShownChange[]>('suspects', {});
  return (
    <section>
      <h2>Recorded links that are unusual</h2>
      <p>
        These are the hundred or so that break a constraint, or have the least support in the rest of the data. Most are
        only unusual. Those that you mark as wrong are removed in the export.
      </p>
      <KeyHints />
      {answer ? (
        <ChangeList changes={answer} version={version} words={['Right', 'Wrong']} />
      ) : (
        <Waiting failure={failure} />
      )}
    </section>
  );
}

export function GapsView(): VNode {
  const offset = numberIn(store.place.offset);
  const { answer: page, failure } = useAnswer<Page<ShownGap>>('gaps', { offset, limit: PAGE }, true);
  return (
    <section>
      <h2>Where an answer seems to be missing</h2>
      <p>
        {page?.total === 0
          ? 'No record lacks a link that most like it have.'
          : 'Most records like these have the link. Pick an answer, or type one.'}
      </p>
      {page ? (
        page.items.map((gap) => <GapRow key={`${gap.side} ${gap.relation.name} ${gap.entity.name}`} gap={gap} />)
      ) : (
        <Waiting failure={failure} />
      )}
      <Pager offset={offset} total={page?.total} onChange={(to) => store.move({ offset: String(to) })} />
    </section>
  );
}

export function GapRow({ gap: { entity, relation, side, probability, reason } }: { gap: ShownGap }): VNode {
  const [isOpen, setOpen] = useState(false);
  const query = { [side === 'tail' ? 'head' : 'tail']: entity.name, relation: relation.name, top: 4 };
  const { answer, version } = useAnswer<{ predictions: ShownChange[] }>('predict', isOpen ? query : undefined);
  const guesses = answer?.predictions.map((own) => ({
    name: own[side],
    label: own.labels[side === 'tail' ? 2 : 0],
    probability: own.probability,
  }));
  const changeWith = (other: ShownEntity): ShownChange => {
    const [head, tail] = side === 'tail' ? [entity, other] : [other, entity];
    return typedChange(
      { head: head.name, relation: relation.name, tail: tail.name },
      [head.label, relation.label, tail.label],
      true,
    );
  };
  return (
    <div class="row">
      <div class="line">
        <FactLine labels={changeWith({ name: '', label: '?' }).labels} />
        <Probability value={probability} />
        <Button aria-expanded={isOpen} onPress={() => setOpen(!isOpen)}>
          Answer
        </Button>
      </div>
      <small>{reason}</small>
      {isOpen && (
        <Picker
          relation={side === 'tail' ? relation : { label: 'answer', isLink: true }}
          guesses={guesses}
          onPick={(other) => store.judge([[changeWith(other), 'accept']], version)}
        />
      )}
    </div>
  );
}
