import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted, whole } from '../../support/wording.js';
import { Tiles } from '../components.js';
import { send, useSession } from './session.js';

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
  const { status, fail } = useSession();
  const { open = 0, accepted = 0, rejected = 0, wrong = 0 } = status.counts ?? {};
  const [[format, setFormat], [graph, setGraph]] = [useState('tsv'), useState('')];
  const takesGraph = (own: string): boolean => ['trig', 'nq', 'ru'].includes(own);
  const download = async (what: string, own: string): Promise<void> => {
    const response = await send('export', {
      what,
      format: own,
      graph: (what === 'accepted' && takesGraph(own) && graph.trim()) || undefined,
    });
    Object.assign(document.createElement('a'), {
      href: URL.createObjectURL(await response.blob()),
      download: `${what}.${own}`,
    }).click();
  };
  return (
    <>
      <Tiles
        figures={[
          [whole(accepted), 'accepted'],
          [whole(rejected), 'rejected'],
          [whole(wrong), 'recorded and wrong'],
          [whole(open), 'still open'],
        ]}
      />
      <section>
        <h2>Accepted facts</h2>
        <p>
          Load these into your graph. Every verdict is already in {status.decisionsFile}, which “lacuna complete
          --decisions” learns from.
        </p>
        <div class="bar">
          <select aria-label="Format" value={format} onChange={(event) => setFormat(event.currentTarget.value)}>
            {Object.entries(FORMATS).map(([own, label]) => (
              <option value={own}>
                {label} (.{own})
              </option>
            ))}
          </select>
          {takesGraph(format) && (
            <input
              aria-label="Named graph"
              placeholder="IRI of a named graph, to keep them apart"
              value={graph}
              onInput={(event) => setGraph(event.currentTarget.value)}
            />
          )}
          <button disabled={accepted === 0} onClick={() => void download('accepted', format).catch(fail)}>
            Download {counted(accepted, 'fact')}
          </button>
        </div>
      </section>
      <section>
        <h2>Wrong facts</h2>
        <p>The recorded facts that you marked as wrong, as a SPARQL DELETE DATA.</p>
        <button disabled={wrong === 0} onClick={() => void download('wrong', 'ru').catch(fail)}>
          Download {counted(wrong, 'deletion')}
        </button>
      </section>
    </>
  );
}
