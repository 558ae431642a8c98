// One record: what it holds, what is proposed for it, and what the reviewer adds or corrects.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { whole } from '../../support/wording.js';
import type { EntityDetail, Page, ShownEntity, ShownRelation } from '../review-api.js';
import { hashOf } from './store.js';
import { ChangeList } from './change-list.js';
import { Button, PAGE, Pager, Search, Waiting } from './controls.js';
import { GapRow } from './doubts-view.js';
import { Picker, typedChange } from './picker.js';
import { numberIn, recordLink, store, useAnswer } from './session.js';

const LINKS = 100;

export function EntitiesView(): VNode {
  const { q, name, from, offset } = store.place;
  const found = useAnswer<Page<ShownEntity>>('records', { q, offset: numberIn(from), limit: PAGE }, true).answer;
  const { answer, version, failure } = useAnswer<EntityDetail>(
    'entity',
    name ? { name, offset: numberIn(offset) } : undefined,
  );
  return (
    <div class="split">
      <section class="side" aria-label="Records">
        <Search label="Find a record by any of its values" />
        {found?.items.map((own) => (
          <a
            key={own.name}
            class="choice"
            href={hashOf({ view: 'entities', q, from, name: own.name })}
            aria-current={own.name === name}
          >
            {own.label}
          </a>
        ))}
        {found?.total === 0 && <p>No record has these words.</p>}
        <Pager offset={numberIn(from)} total={found?.total} onChange={(to) => store.move({ from: String(to) })} />
      </section>
      <section aria-label="The record">
        {answer ? (
          <Entity key={name} detail={answer} version={version} />
        ) : name ? (
          <Waiting failure={failure} />
        ) : (
          <p>Choose a record to see what it holds and what is proposed for it, and to add to it.</p>
        )}
      </section>
    </div>
  );
}

function Entity({ detail, version }: { detail: EntityDetail; version: number }): VNode {
  const { entity, card, proposed, proposedCount, gaps } = detail;
  return (
    <>
      <h2>{entity.label}</h2>
      <dl>
        {card.cells
          .filter(({ relation }) => !relation.isLink)
          .map(({ relation, text }) => (
            <div>
              <dt>{relation.label}</dt>
              <dd>{text || <i>empty</i>}</dd>
            </div>
          ))}
      </dl>
      <Editor detail={detail} version={version} />
      {proposed.length > 0 && (
        <h3>Changes{proposedCount > proposed.length && `, the first ${proposed.length} of ${whole(proposedCount)}`}</h3>
      )}
      <ChangeList changes={proposed} version={version} />
      {gaps.length > 0 && <h3>Seems to be missing</h3>}
      {gaps.map((gap) => (
        <GapRow key={gap.side + gap.relation.name} gap={gap} />
      ))}
      <RecordedLinks detail={detail} version={version} />
    </>
  );
}

/** An answer for a cell that has one replaces it. */
function Editor({ detail: { entity, card, relations }, version }: { detail: EntityDetail; version: number }): VNode {
  const [[chosen, setChosen], [isOpen, setOpen]] = [useState(relations[0]?.name), useState(false)];
  const relation = relations.find(({ name }) => name === chosen);
  const save = async ({ name, label, isLink, table }: ShownRelation, answer: ShownEntity): Promise<void> => {
    const old = !isLink || table ? card.cells.find((cell) => cell.relation.name === name)?.value : undefined;
    const change = {
      head: entity.name,
      relation: name,
      tail: answer.name,
      ...(old !== undefined && { action: 'replace' as const, old }),
    };
    if (
      old === answer.name ||
      (await store.judge([[typedChange(change, [entity.label, label, answer.label], isLink), 'accept']], version))
    )
      setOpen(false);
  };
  return (
    <>
      <div class="bar">
        <select
          aria-label="What to add or correct"
          value={chosen}
          onChange={(event) => (setChosen(event.currentTarget.value), setOpen(false))}
        >
          {relations.map(({ name, label }) => (
            <option value={name}>{label}</option>
          ))}
        </select>
        <Button aria-expanded={isOpen} onPress={() => setOpen(!isOpen)}>
          Add or correct…
        </Button>
      </div>
      {isOpen && relation && <Picker relation={relation} onPick={(answer) => save(relation, answer)} />}
    </>
  );
}

function RecordedLinks({ detail: { entity, recorded }, version }: { detail: EntityDetail; version: number }): VNode {
  return (
    <>
      {recorded.total > 0 && <h3>Recorded links</h3>}
      {recorded.items.map((fact) => {
        const [verdict, isHead] = [store.verdictOf(fact, version), fact.head === entity.name];
        const other = <a href={recordLink(isHead ? fact.tail : fact.head)}>{fact.labels[isHead ? 2 : 0]}</a>;
        const relation = <span class="relation">{fact.labels[1]}</span>;
        return (
          <div key={fact.key} class="row" data-verdict={verdict}>
            <div class="line">
              <span class="fact">
                {isHead ? (
                  <>
                    {relation} {other}
                  </>
                ) : (
                  <>
                    {other} {relation} this
                  </>
                )}
              </span>
              {verdict && <small>{verdict === 'accept' ? 'confirmed' : 'marked as wrong'}</small>}
              <Button onPress={() => store.judge([[fact, verdict ? null : 'reject']], version)}>
                {verdict ? 'Reopen' : 'Wrong'}
              </Button>
            </div>
          </div>
        );
      })}
      <Pager
        offset={numberIn(store.place.offset)}
        total={recorded.total}
        size={LINKS}
        onChange={(to) => store.move({ offset: String(to) })}
      />
    </>
  );
}
