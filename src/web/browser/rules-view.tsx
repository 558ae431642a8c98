import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../../support/wording.js';
import { FactLine, Probability } from '../components.js';
import type { Page, RuleEdit, RuleTrial, ShownFact, ShownRule } from '../review-api.js';
import { PAGE, Pager, Search } from './controls.js';
import { ask, useAnswer, useSession } from './session.js';

/** Edits outlast a look at another view. */
let kept = new Map<number, RuleEdit>();

export function RulesView(): VNode {
  const { fail } = useSession();
  const [[q, setQuery], [offset, setOffset], [name, setName]] = [useState(''), useState(0), useState('edited-model')];
  const [edits, setEdits] = useState(kept);
  const [outcome, setOutcome] = useState('');
  const page = useAnswer<Page<ShownRule>>('rules', { q, offset, limit: PAGE }, true);
  const edit = (rule: ShownRule, weight: number | undefined): void => {
    kept = new Map(kept).set(rule.id, { id: rule.id, weight });
    if (weight === rule.weight) kept.delete(rule.id);
    setEdits(kept);
    setOutcome('');
  };
  const report = (waiting: string, work: Promise<string>): void => {
    setOutcome(waiting);
    work.then(setOutcome, (error) => (setOutcome(''), fail(error)));
  };
  const body = { edits: [...edits.values()] };
  const measure = async (): Promise<string> => {
    const { before, after, facts, isUnseen } = await ask<RuleTrial>('rule-trial', {}, body);
    const caveat = isUnseen
      ? ''
      : ' They are hidden while they are ranked, but the model has learned from them, so trust the change more than the level.';
    return `Held-out MRR ${before.toFixed(4)} before, and ${after.toFixed(4)} after, on ${counted(facts, 'validation fact')}.${caveat}`;
  };
  const save = async (): Promise<string> =>
    `Saved. Use it with --model ${(await ask<{ folder: string }>('models', {}, { ...body, name })).folder}`;
  return (
    <section>
      <h2>Rules</h2>
      <p>
        A rule adds to a score through its confidence, and its weight corrects that. Switch one off or change its
        weight, and measure what that does.
      </p>
      <div class="bar">
        <button disabled={edits.size === 0} onClick={() => report('Ranking the held-out facts…', measure())}>
          Measure {counted(edits.size, 'edit')}
        </button>
        <input
          aria-label="Name of the new model"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <button disabled={edits.size === 0} onClick={() => report('Saving…', save())}>
          Save as a new model
        </button>
      </div>
      <p id="outcome" role="status">
        {outcome}
      </p>
      <Search label="Search the rules" value={q} onChange={(text) => (setQuery(text), setOffset(0))} />
      {page?.items.map((rule) => (
        <RuleRow
          key={rule.id}
          rule={rule}
          weight={edits.has(rule.id) ? edits.get(rule.id)?.weight : rule.weight}
          onEdit={(weight) => edit(rule, weight)}
        />
      ))}
      <Pager offset={offset} total={page?.total ?? 0} onChange={setOffset} />
    </section>
  );
}

function RuleRow({
  rule,
  weight,
  onEdit,
}: {
  rule: ShownRule;
  weight?: number;
  onEdit: (weight?: number) => void;
}): VNode {
  const [isOpen, setOpen] = useState(false);
  const examples = useAnswer<ShownFact[]>('rule-examples', isOpen ? { id: rule.id } : undefined);
  return (
    <div class="row">
      <div class="line">
        <input
          type="checkbox"
          aria-label="Use this rule"
          checked={weight !== undefined}
          onChange={() => onEdit(weight === undefined ? rule.weight : undefined)}
        />
        <span class="grow">
          <code>{rule.formula}</code>
          {rule.ask && <small>finds the {rule.ask}</small>}
        </span>
        {rule.confidence !== undefined && <Probability value={rule.confidence} />}
        <input
          type="number"
          step="any"
          aria-label="Weight"
          disabled={weight === undefined}
          value={Number((weight ?? rule.weight).toFixed(3))}
          onChange={(event) => onEdit(event.currentTarget.valueAsNumber || 0)}
        />
        <button aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          Examples
        </button>
      </div>
      {isOpen && examples && (
        <ul class="reasons">
          {examples.map(({ labels, reason }) => (
            <li>
              <FactLine labels={labels} />
              <small>since {reason}</small>
            </li>
          ))}
          {examples.length === 0 && <li>It concludes no recorded fact.</li>}
        </ul>
      )}
    </div>
  );
}
