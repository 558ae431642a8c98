import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Store } from 'oxigraph';
import { expect, it, onTestFinished } from 'vitest';
import { convert, load, stats } from '../../../src/index.js';
import { COMMAND, fixture, folderOf, itNeeding, lineOf, publicData } from '../../helpers/environment.js';
import { freePort, PASSWORD, start, startLacuna, until } from '../../helpers/processes.js';

const REFERENCE = fixture('rdf/reference.ttl');
const linesOf = (dataset) => [...dataset.facts()].map(lineOf).sort();

/** An endpoint that gives 70 rows at most, and does not say so. `meddle` may answer a request in its place. */
async function endpoint(meddle = () => false) {
  const store = new Store();
  store.load(readFileSync(REFERENCE, 'utf8'), { format: 'text/turtle' });
  let turn = 0;
  const server = createServer((request, response) => {
    const query = new URL(request.url, 'http://localhost').searchParams.get('query');
    const result = JSON.parse(store.query(query, { results_format: 'application/sparql-results+json' }));
    result.results.bindings.splice(70);
    if (meddle({ turn: ++turn, request, response, rows: result.results.bindings, store }) !== true)
      response.end(JSON.stringify(result));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/sparql`;
}

it('pages through a silent limit, a 429 and a 503', async () => {
  const url = await endpoint(
    ({ turn, response }) => [2, 4].includes(turn) && !!response.writeHead(turn === 2 ? 429 : 503).end(),
  );
  expect(linesOf(await load(url))).toEqual(linesOf(await load(REFERENCE)));
});

it('pages the pattern of a CONSTRUCT query', async () => {
  const construct =
    'PREFIX : <http://example.org/> # a } comment\nCONSTRUCT { ?o :has ?s } WHERE { ?s ?p ?o FILTER (?p != :partOf && "}" != "") }';
  expect(stats(await load(await endpoint(), { construct }))).toMatchObject({ facts: 194, relations: 1 });
});

it.each([
  [
    'dies half way',
    ({ turn, response }) => turn > 2 && !!response.write('{"results":', () => response.destroy()),
    /in 5 tries/,
  ],
  ['stops giving rows', ({ turn, rows }) => turn === 3 && rows.splice(0), /counted 200 rows and gave 70/],
  [
    'runs out of time',
    ({ turn, response }) => turn === 3 && response.setHeader('X-SQL-State', 'S1TAT'),
    /ran out of time/,
  ],
  [
    'changes meanwhile',
    ({ turn, store }) => turn === 2 && store.update('INSERT DATA { <a:a> <a:a> <a:a> }'),
    /twice|later 201/,
  ],
])('takes nothing from a server that %s', async (_fault, meddle, message) => {
  await expect(load(await endpoint(meddle))).rejects.toThrow(message);
});

it('takes credentials from the environment or the URL, and shows no password', async () => {
  const url = await endpoint(
    ({ request, response }) =>
      request.headers.authorization !== `Basic ${btoa(`me:${PASSWORD}`)}` && !!response.writeHead(401).end(),
  );
  await expect(load(url)).rejects.toThrow(/LACUNA_SPARQL_USER/);
  for (const own of [
    startLacuna('stats', url.replace('//', `//me:${PASSWORD}@`)),
    start('env', [
      'LACUNA_SPARQL_USER=me',
      `LACUNA_SPARQL_PASSWORD=${PASSWORD}`,
      process.execPath,
      COMMAND,
      'stats',
      url,
    ]),
  ]) {
    expect(await own.ended).toBe(0);
    expect(own.stdout + own.stderr).not.toContain(PASSWORD);
  }
});

const hasVirtuoso = !spawnSync('virtuoso-t', ['--help']).error && existsSync(publicData());

itNeeding('virtuoso-t and ../shared/data', hasVirtuoso)(
  'reads all of royal92 from Virtuoso, through its limit, and writes an update that it applies',
  async () => {
    const [folder, sql, http] = [folderOf(), await freePort(), await freePort()];
    const files = (kind) => `DatabaseFile=${folder}/${kind}.db\nTransactionFile=${folder}/${kind}.trx\n`;
    writeFileSync(
      join(folder, 'v.ini'),
      `[Database]\n${files('v')}ErrorLogFile=${folder}/v.log\nLockFile=${folder}/v.lck\nxa_persistent_file=${folder}/v.pxa\nTempStorage=Temp\n[Temp]\n${files('t')}` +
        `[Parameters]\nServerPort=127.0.0.1:${sql}\nDisableUnixSocket=1\nDirsAllowed=${folder}\n[HTTPServer]\nServerPort=127.0.0.1:${http}\nServerRoot=${folder}\nServerThreads=4\n[SPARQL]\nResultSetMaxRows=10000\n`,
    );
    // It keeps its temporary database in its working folder.
    const server = start('virtuoso-t', ['-f', '-c', join(folder, 'v.ini')], folder);
    await until(() => server.stderr.includes('Server online'));
    const royal = publicData('real/royal92/graph.ttl');
    copyFileSync(royal, join(folder, 'g.ttl'));
    execFileSync('isql-vt', [
      `127.0.0.1:${sql}`,
      'dba',
      'dba',
      `exec=DB.DBA.TTLP(file_to_string_output('${folder}/g.ttl'), '', 'urn:royal'); GRANT SPARQL_UPDATE TO "SPARQL"; DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 15);`,
    ]);
    const url = `http://127.0.0.1:${http}/sparql`;
    const dataset = await load(url, { graph: ['urn:royal'] });
    expect(linesOf(dataset)).toEqual([...new Set(linesOf(await load(royal)))]);
    expect(stats(dataset).facts + stats(dataset).attributes).toBe(25_805);

    const some = [...dataset.facts()].slice(0, 1200);
    await convert(some, join(folder, 'new.ru'), { intoGraph: 'urn:new' });
    const response = await fetch(url, {
      method: 'POST',
      body: new URLSearchParams({ update: readFileSync(join(folder, 'new.ru'), 'utf8') }),
    });
    expect(response.status, await response.text()).toBe(200);
    expect(linesOf(await load(url, { graph: ['urn:new'] }))).toEqual(some.map(lineOf).sort());
  },
);
