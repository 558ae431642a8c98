import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { whole } from '../../support/wording.js';
import type { EntityDetail, ShownEntity } from '../review-api.js';
import { Search } from './controls.js';
import { GapRow } from './doubts-view.js';
import { FactRows } from './fact-list.js';
import { entityLink, useAnswer } from './session.js';

export function EntitiesView({ name }: { name: string }): VNode {
  const [q, setQuery] = useState('');
  const found = useAnswer<ShownEntity[]>('entities', { q }, true) ?? [];
  const detail = useAnswer<EntityDetail>('entity', name ? { name } : undefined);
  return (
    <div class="split">
      <section class="side">
        <Search label="Find an entity by its label" value={q} onChange={setQuery} />
        {found.map((own) => (
          <a class="choice" href={entityLink(own.name)} aria-current={own.name === name}>
            {own.label}
          </a>
        ))}
        {q && found.length === 0 && <p>No label has these words.</p>}
      </section>
      <section>
        {detail ? (
          <Entity key={name} {...detail} />
        ) : (
          <p>Choose an entity to see what is recorded about it, what is proposed, and what seems to be missing.</p>
        )}
      </section>
    </div>
  );
}

function Entity({ entity, values, recorded, proposed, gaps }: EntityDetail): VNode {
  return (
    <>
      <h2>{entity.label}</h2>
      <small>{entity.name}</small>
      <h3>Proposed</h3>
      {proposed.length > 0 ? <FactRows facts={proposed} startsOpen={false} /> : <p>Nothing.</p>}
      {gaps.length > 0 && <h3>Seems to be missing</h3>}
      {gaps.map((gap) => (
        <GapRow key={gap.side + gap.relation.name} gap={gap} />
      ))}
      <h3>
        Recorded
        {recorded.total > recorded.items.length && `, the first ${recorded.items.length} of ${whole(recorded.total)}`}
      </h3>
      <dl>
        {recorded.items.map(({ head, tail, labels }) => (
          <>
            <dt>{head === entity.name ? labels[1] : `is ${labels[1]} of`}</dt>
            <dd>
              <a href={entityLink(head === entity.name ? tail : head)}>{labels[head === entity.name ? 2 : 0]}</a>
            </dd>
          </>
        ))}
        {values.map(([property, value]) => (
          <>
            <dt>{property}</dt>
            <dd>{value}</dd>
          </>
        ))}
      </dl>
    </>
  );
}
