// What a reviewer needs to decide the change in hand, and to correct it.
import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { percent } from '../../support/wording.js';
import type { ChangeDetail, ShownChange } from '../review-api.js';
import { Button, Waiting } from './controls.js';
import { Drawing } from './drawing.js';
import { Picker, typedChange } from './picker.js';
import { CellInRow, SideBySide } from './record-tables.js';
import { recordLink, store, useAnswer, useKeys } from './session.js';

const SHOWN = { rivals: 3, reasons: 2 };

export function Detail({
  change,
  version,
  onShown,
}: {
  change: ShownChange;
  version: number;
  onShown: () => void;
}): VNode {
  const { head, relation, tail, action, old, labels, isLink, table } = change;
  const { answer: detail, failure } = useAnswer<ChangeDetail>('change', {
    head,
    relation,
    tail,
    action,
    old: action === 'merge' ? undefined : old,
  });
  const [isTyping, setTyping] = useState(false);
  useKeys({ e: () => setTyping(true) });
  useLayoutEffect(onShown, [!detail, isTyping]);
  if (!detail) return <Waiting failure={failure} />;
  const { fact, records, behind, isRecorded } = detail;
  const reason = fact.reason && <p class="why">{fact.reason[0].toUpperCase() + fact.reason.slice(1)}.</p>;
  if (action === 'merge')
    return (
      <div class="detail">
        {reason}
        <SideBySide
          records={records}
          going={store.verdictOf(change, version) === 'accept' ? (old ?? null) : undefined}
          onKeep={(other) => store.judge([[{ ...change, old: other }, 'accept']], version)}
        />
      </div>
    );

  /** Another answer takes this one's place: it replaces what the data holds, or what was offered is rejected. */
  const take = async (other: Pick<ShownChange, 'head' | 'tail' | 'labels'>): Promise<void> => {
    const held = isRecorded || action === 'remove' ? tail : old;
    const own =
      other.head === head && (isRecorded || action !== 'add')
        ? { action: 'replace' as const, old: held }
        : { old: other.head === head ? old : undefined };
    const better = typedChange({ head: other.head, relation, tail: other.tail, ...own }, other.labels, isLink);
    const isSame = other.head === head && other.tail === tail && action !== 'remove';
    const rejected = isRecorded && other.head === head ? [] : [[change, 'reject'] as [ShownChange, 'reject']];
    const isKept = other.head === head && other.tail === held;
    if (
      await store.judge(
        isKept
          ? [[change, isRecorded ? 'accept' : 'reject']]
          : isSame
            ? [[change, 'accept']]
            : [...rejected, [better, 'accept']],
        version,
      )
    )
      setTyping(false);
  };
  const rivals = detail.rivals
    .filter(({ probability = 0, verdict }) => probability >= 0.01 || verdict)
    .slice(0, SHOWN.rivals);
  const more = detail.reasons
    .filter(({ because }) => because && !fact.reason?.startsWith(because))
    .slice(0, SHOWN.reasons);
  return (
    <div class="detail">
      {reason}
      {more.length > 0 && (
        <ul class="reasons">
          {more.map(({ because }) => (
            <li>{because}</li>
          ))}
        </ul>
      )}
      {behind.length > 0 ? (
        <Drawing fact={change} behind={behind} />
      ) : (
        <CellInRow change={change} records={records} columns={detail.columns} />
      )}
      <div class="bar">
        {rivals.map((rival) => (
          <Button key={rival.key} class="accept" aria-pressed={rival.verdict === 'accept'} onPress={() => take(rival)}>
            Take {rival.labels[rival.head === head ? 2 : 0]} instead · {percent(rival.probability ?? 0)}
          </Button>
        ))}
        {!isTyping && <Button onPress={() => setTyping(true)}>Another {isLink ? 'answer' : 'value'}…</Button>}
        <a href={recordLink(head)}>Open {labels[0]}</a>
        {isLink && <a href={recordLink(tail)}>Open {labels[2]}</a>}
      </div>
      {isTyping && (
        <Picker
          relation={{ label: labels[1], isLink, table }}
          onPick={({ name, label }) => take({ head, tail: name, labels: [labels[0], labels[1], label] })}
        />
      )}
    </div>
  );
}
