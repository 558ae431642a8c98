// The ranker's rules. Edits are kept on the server, so that they outlast a reload.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../../support/wording.js';
import { FactLine, Probability } from '../components.js';
import type { Page, RuleEdit, RuleEdits, RuleTrial, ShownFact, ShownRule } from '../review-api.js';
import { Button, PAGE, Pager, Search, Waiting } from './controls.js';
import { ask, numberIn, store, useAnswer } from './session.js';

const HEAVIEST = 1000;

const post = (path: string, body: object): Promise<void> => ask(path, {}, body).then(() => store.refresh(), store.fail);

export function RulesView(): VNode {
  const { q, from } = store.place;
  const { answer: page, failure } = useAnswer<Page<ShownRule>>(
    'rules',
    { q, offset: numberIn(from), limit: PAGE },
    true,
  );
  const { edits = [], trial } = useAnswer<RuleEdits>('rule-edits', {}).answer ?? {};
  return (
    <section>
      <h2>The rules for missing links</h2>
      <p>
        A rule adds to a score by how often it holds, and its weight corrects that. Switch one off or change its weight,
        and measure what that does.
      </p>
      {edits.length > 0 && <Edits edits={edits} trial={trial} />}
      <Search label="Search the rules" />
      {page ? (
        page.items.map((rule) => <RuleRow key={rule.id} rule={rule} edit={edits.find(({ id }) => id === rule.id)} />)
      ) : (
        <Waiting failure={failure} />
      )}
      <Pager offset={numberIn(from)} total={page?.total} onChange={(to) => store.move({ from: String(to) })} />
    </section>
  );
}

function trialText({ before, after, facts, isUnseen }: RuleTrial): string {
  const caveat = isUnseen ? '' : ' The model has learned from them, so trust the change more than the level.';
  return `The MRR on ${counted(facts, 'validation fact')} is ${before.toFixed(4)} before, and ${after.toFixed(4)} after.${caveat}`;
}

function Edits({ edits, trial }: RuleEdits): VNode {
  const [[name, setName], [isBusy, setBusy]] = [useState('edited-model'), useState(false)];
  const save = async (): Promise<void> =>
    store.tell(`Saved. Use it with --model ${(await ask<{ folder: string }>('models', {}, { name })).folder}`);
  return (
    <div id="edits">
      <h3>Your edits</h3>
      {edits.map(({ id, weight, rule }) => (
        <div key={id} class="row line">
          <span class="grow">
            {rule.sentence}
            <small>
              {rule.ask && `Finding the ${rule.ask}: `}
              {weight === undefined ? 'switched off' : `weight ${weight} for ${rule.weight.toFixed(3)}`}
            </small>
          </span>
          <Button onPress={() => post('rule-edits', { restored: [id] })}>Restore</Button>
        </div>
      ))}
      <div class="bar">
        <Button disabled={isBusy} onPress={() => (setBusy(true), post('rule-trial', {}).finally(() => setBusy(false)))}>
          Measure {counted(edits.length, 'edit')}
        </Button>
        <input
          aria-label="Name of the new model"
          value={name}
          onInput={(event) => setName(event.currentTarget.value)}
        />
        <Button
          onPress={() =>
            /^\w[\w.-]{0,99}$/.test(name)
              ? save().catch(store.fail)
              : store.fail('Name the model with letters, digits, dots and hyphens.')
          }
        >
          Save as a new model
        </Button>
      </div>
      <p id="outcome" role="status">
        {trial ? trialText(trial) : isBusy && 'Ranking the validation facts…'}
      </p>
    </div>
  );
}

function RuleRow({ rule, edit }: { rule: ShownRule; edit?: RuleEdit }): VNode {
  const [[isOpen, setOpen], [typed, setTyped]] = [useState(false), useState<string>()];
  const examples = useAnswer<ShownFact[]>('rule-examples', isOpen ? { id: rule.id } : undefined).answer;
  const weight = edit ? edit.weight : rule.weight;
  const isValid = typed === undefined || (typed.trim() !== '' && Math.abs(Number(typed)) <= HEAVIEST);
  const commit = (): unknown =>
    typed !== undefined &&
    isValid &&
    post('rule-edits', { edits: [{ id: rule.id, weight: Number(typed) }] }).then(() => setTyped(undefined));
  const toggle = (): unknown =>
    post('rule-edits', weight === undefined ? { restored: rule.twins } : { edits: rule.twins.map((id) => ({ id })) });
  return (
    <div class="row">
      <div class="line">
        <input type="checkbox" aria-label="Use this rule" checked={weight !== undefined} onChange={toggle} />
        <span class="grow">
          {rule.sentence}
          {rule.ask && <small>Finds the {rule.ask}</small>}
        </span>
        {rule.confidence !== undefined && <Probability value={rule.confidence} />}
        <input
          class="weight"
          inputMode="decimal"
          aria-label="Weight"
          aria-invalid={!isValid}
          disabled={weight === undefined}
          value={typed ?? String(Number((weight ?? rule.weight).toFixed(3)))}
          onInput={(event) => setTyped(event.currentTarget.value)}
          onChange={commit}
        />
        <Button aria-expanded={isOpen} onPress={() => setOpen(!isOpen)}>
          Examples
        </Button>
      </div>
      {!isValid && (
        <small class="reject" role="alert">
          A weight is a number from -{HEAVIEST} to {HEAVIEST}, such as 0.5. This one is not used.
        </small>
      )}
      {isOpen && examples && (
        <ul class="reasons">
          <li>
            <code>{rule.formula}</code>
          </li>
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
