// A change in its record: a cell beside the rows that speak for it, and two records side by side.
import type { VNode } from 'preact';
import type { RecordCard, ShownChange } from '../review-api.js';
import { Button } from './controls.js';
import { recordLink } from './session.js';

const COLUMNS = 6;

const textIn = ({ cells }: RecordCard, relation: string): string =>
  cells.find((cell) => cell.relation.name === relation)?.text ?? '';

/** The changed column comes first, and then those that speak for it. */
export function CellInRow({
  change,
  records,
  columns,
}: {
  change: ShownChange;
  records: RecordCard[];
  columns: string[];
}): VNode | null {
  const { relation, labels, action, oldLabel } = change;
  const [own] = records;
  const filled = own.cells.filter(({ text }) => text).map((cell) => cell.relation.name);
  const shown = [...new Set([relation, ...columns, ...filled])].slice(0, COLUMNS);
  const headings = new Map([
    [relation, labels[1]],
    ...records.flatMap(({ cells }) => cells.map((cell): [string, string] => [cell.relation.name, cell.relation.label])),
  ]);
  if (shown.length < 2) return null;
  const changed =
    action === 'remove' ? (
      <del>{labels[2]}</del>
    ) : (
      <>
        {oldLabel !== undefined && <del>{oldLabel}</del>} <ins>{labels[2]}</ins>
      </>
    );
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label="The record, and some that speak for the change">
      <table class="records">
        <thead>
          <tr>
            <th>record</th>
            {shown.map((name) => (
              <th>{headings.get(name)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {records.map((record, i) => (
            <tr class={i === 0 ? 'own' : ''}>
              <td>
                <a href={recordLink(record.name)}>{record.label}</a>
              </td>
              {shown.map((name) => (
                <td class={columns.includes(name) ? 'basis' : ''}>
                  {i === 0 && name === relation ? changed : textIn(record, name)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** `going` is the record that an accepted merge gives up, or null where the fuller one stays. */
export function SideBySide({
  records,
  going,
  onKeep,
}: {
  records: RecordCard[];
  going?: string | null;
  onKeep: (going: string) => unknown;
}): VNode {
  const labels = [...new Set(records.flatMap(({ cells }) => cells.map(({ relation }) => relation.label)))];
  const rows = labels.map((label) => ({
    label,
    texts: records.map(({ cells }) => cells.find(({ relation }) => relation.label === label)?.text ?? ''),
  }));
  const isOneTable = records[0].name.split('/')[0] === records[1].name.split('/')[0] || !records[0].name.includes('/');
  return (
    <table class="records pair">
      <thead>
        <tr>
          <th>column</th>
          {records.map(({ name, label }) => (
            <th>
              <a href={recordLink(name)}>{label}</a>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows
          .filter(({ texts }) => texts.some(Boolean))
          .map(({ label, texts }) => (
            <tr>
              <th scope="row">{label}</th>
              {texts.map((text, side) => (
                <td>{texts[1 - side] ? <Differences text={text} other={texts[1 - side]} /> : text}</td>
              ))}
            </tr>
          ))}
        {isOneTable && (
          <tr>
            <th scope="row">stays</th>
            {records.map(({ name }, side) => (
              <td>
                <Button
                  class="accept"
                  aria-pressed={!!going && going !== name}
                  onPress={() => onKeep(records[1 - side].name)}
                >
                  Merge, and keep this one
                </Button>
              </td>
            ))}
          </tr>
        )}
      </tbody>
    </table>
  );
}

/** The words that the other text lacks are marked. */
function Differences({ text, other }: { text: string; other: string }): VNode {
  const known = new Set(other.toLowerCase().split(/\s+/));
  return (
    <>
      {text.split(/(\s+)/).map((word) => (word.trim() && !known.has(word.toLowerCase()) ? <mark>{word}</mark> : word))}
    </>
  );
}
