// The way back: the accepted changes as `apply` makes them, or the new links alone.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted, whole } from '../../support/wording.js';
import type { Exported, ExportForm, ExportPlan } from '../review-api.js';
import { Button, Waiting } from './controls.js';
import { ask, download, store, useAnswer } from './session.js';

const FORMS: Record<ExportForm, string> = {
  copy: 'A corrected copy',
  sql: 'An SQL script',
  ru: 'A SPARQL update',
  pairs: 'A table of key pairs',
};
const ACTIONS: Record<string, string> = { add: 'added', replace: 'replaced', remove: 'removed', merge: 'merged' };
const LISTED = 20;

const FORMATS = {
  tsv: 'Table with tabs',
  csv: 'CSV',
  'neo4j.csv': 'Neo4j import',
  ttl: 'Turtle',
  nt: 'N-Triples',
  trig: 'TriG',
  nq: 'N-Quads',
  ru: 'SPARQL INSERT DATA',
  db: 'Markov logic evidence',
};

export function ExportView(): VNode {
  const { answer: plan, version, failure } = useAnswer<ExportPlan>('export-plan', {});
  const [made, setMade] = useState<{ version: number; exported?: Exported }>();
  if (!plan)
    return (
      <section>
        <Waiting failure={failure} />
      </section>
    );
  const make = (form: ExportForm): unknown => {
    setMade({ version });
    return ask<Exported>('export-files', {}, { form }).then(
      (exported) => setMade({ version, exported }),
      (error) => (setMade(undefined), store.fail(error)),
    );
  };
  const { counts, decisionsFile } = store.status ?? {};
  return (
    <>
      <section>
        <h2>{plan.rows.length > 0 ? 'What will change' : 'You have accepted no change yet'}</h2>
        <p>
          Your own data is never written to. Every verdict is in {decisionsFile}
          {counts?.open ? `, and ${counted(counts.open, 'change is', 'changes are')} still open` : ''}.
        </p>
        {plan.rows.length > 0 && (
          <table class="records">
            <thead>
              <tr>
                <th>where</th>
                <th>what</th>
                <th class="number">changes</th>
              </tr>
            </thead>
            <tbody>
              {plan.rows.map(({ action, table, column, count }) => (
                <tr>
                  <td>{[table, column].filter(Boolean).join(', ') || 'records'}</td>
                  <td>{ACTIONS[action]}</td>
                  <td class="number">{whole(count)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
        <div class="bar">
          {plan.forms.map((form, i) => (
            <Button class={i === 0 ? 'primary' : ''} disabled={plan.rows.length === 0} onPress={() => make(form)}>
              {FORMS[form]}
            </Button>
          ))}
        </div>
        {made?.version === version && (made.exported ? <Result {...made.exported} /> : <Waiting />)}
      </section>
      <LinksAlone />
    </>
  );
}

function Result({ applied, already, conflicts, dropped, files }: Exported): VNode {
  const listOf = (title: string, all: string[]): VNode | false =>
    all.length > 0 && (
      <>
        <h3>
          {title}
          {all.length > LISTED && `: the first ${LISTED} of ${whole(all.length)}`}
        </h3>
        <ul class="reasons">
          {all.slice(0, LISTED).map((text) => (
            <li>{text}</li>
          ))}
        </ul>
      </>
    );
  return (
    <div id="exported">
      <p role="status">
        It makes {counted(applied, 'change')}.{already > 0 && ` Your data shows ${whole(already)} already.`}
      </p>
      <div class="bar">
        {files.map((name) => (
          <Button onPress={() => download('export-file', { name }, name).catch(store.fail)}>Download {name}</Button>
        ))}
      </div>
      {listOf('Left out, since they no longer fit', conflicts)}
      {listOf('Values that a merge does not keep, and that the undoing restores', dropped)}
    </div>
  );
}

function LinksAlone(): VNode {
  const [[format, setFormat], [graph, setGraph]] = [useState('tsv'), useState('')];
  const takesGraph = ['trig', 'nq', 'ru'].includes(format);
  const save = (): unknown =>
    download('export', { format, graph: (takesGraph && graph.trim()) || undefined }, `accepted.${format}`).catch(
      store.fail,
    );
  return (
    <section>
      <h2>The new links alone</h2>
      <div class="bar">
        <select aria-label="Format" value={format} onChange={(event) => setFormat(event.currentTarget.value)}>
          {Object.entries(FORMATS).map(([own, label]) => (
            <option value={own}>
              {label} (.{own})
            </option>
          ))}
        </select>
        {takesGraph && (
          <input
            aria-label="Named graph"
            placeholder="IRI of a named graph, to keep them apart"
            value={graph}
            onInput={(event) => setGraph(event.currentTarget.value)}
          />
        )}
        <Button onPress={save}>Download the links</Button>
      </div>
    </section>
  );
}
