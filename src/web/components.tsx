// What the review page and the static report both show.
import type { VNode } from 'preact';
import { percent } from '../support/wording.js';
import type { ShownReason } from './review-api.js';

export function Meter({ share }: { share: number }): VNode {
  return (
    <span class="meter">
      <i style={{ width: `${(100 * share).toFixed(1)}%` }} />
    </span>
  );
}

export function Probability({ value }: { value: number }): VNode {
  return (
    <span class="number chance">
      <Meter share={value} />
      {percent(value)}
    </span>
  );
}

export function FactLine({ labels: [head, relation, tail] }: { labels: string[] }): VNode {
  return (
    <span class="fact">
      {head} <span class="relation">{relation}</span> {tail}
    </span>
  );
}

export function Reasons({ reasons }: { reasons: ShownReason[] }): VNode {
  return (
    <ul class="reasons">
      {reasons.map(({ rule, because, value, confidence }) => (
        <li>
          {because}
          <small>
            <code>{rule}</code>
            {confidence ? ` · right ${percent(confidence)} of the time` : ''}
            {value ? ` · adds ${value.toFixed(2)} to the score` : ''}
          </small>
        </li>
      ))}
    </ul>
  );
}

export function Tiles({ figures }: { figures: [value: string, label: string][] }): VNode {
  return (
    <div class="tiles">
      {figures.map(([value, label]) => (
        <div class="tile">
          <b>{value}</b>
          {label}
        </div>
      ))}
    </div>
  );
}
