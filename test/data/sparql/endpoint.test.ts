import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Store } from 'oxigraph';
import { expect, it, onTestFinished } from 'vitest';
import { apply, convert, load, stats } from '../../../src/index.js';
import { rdfLines, rdfOptionsOf, updateOf } from '../../../src/formats/rdf/rdf-writer.js';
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

it('leaves out triple terms, and keeps a $ or a # in a string or a name', async () => {
  const triple = { type: 'triple', value: { subject: { type: 'uri', value: 'a:a' } } };
  const dataset = await load(await endpoint(({ turn, rows }) => turn === 2 && void (rows[0].o = triple)));
  expect([stats(dataset).facts, dataset.files[0].notes.at(-1)]).toEqual([199, '1 statement about statements left out']);
  const construct =
    'PREFIX : <http://example.org/> CONSTRUCT { $s :a\\#b $o ; :note "a $b # c" } WHERE { $s :partOf $o }';
  const { content } = await load(await endpoint(), { construct });
  expect([content.names.relations.name(0), content.attributes.texts[0]]).toEqual([
    'http://example.org/a#b',
    'a $b # c',
  ]);
});

async function serving(answer) {
  const server = createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

it('posts a long query again after a 301, and names Digest authentication', async () => {
  const target = await endpoint();
  const url = await serving(async (request, response) => {
    if (request.url === '/old') return response.writeHead(301, { location: '/new' }).end();
    if (request.url !== '/new') return response.writeHead(401, { 'www-authenticate': 'Digest realm="a"' }).end();
    response.end(await (await fetch(`${target}?${await text(request)}`)).text());
  });
  const construct = `CONSTRUCT { ?s ?p ?o } WHERE { ?s ?p ?o FILTER (?p != <a:${'a'.repeat(3000)}>) }`;
  expect(stats(await load(`${url}/old`, { construct })).facts).toBe(200);
  await expect(load(`${url}/locked`)).rejects.toThrow(/asks for "Digest"/);
});

it('goes through a proxy without CONNECT, and past it for a range of addresses', async () => {
  const [url, asked] = [await endpoint(), []];
  const proxy = await serving(async (request, response) => {
    asked.push(request.url);
    response.end(await (await fetch(request.url)).text());
  });
  const run = (range) =>
    start('env', [`http_proxy=${proxy}`, `no_proxy=${range}`, process.execPath, COMMAND, 'stats', url]).ended;
  expect([await run('127.0.0.0/8'), asked]).toEqual([0, []]);
  expect([await run('10.0.0.0/8'), asked[0]]).toEqual([0, expect.stringContaining(url)]);
});

it('resolves the relative IRIs of a downloaded file against its URL', async () => {
  const url = await serving((_request, response) => response.end('<a> <#r> <../b> .'));
  expect(linesOf(await load(`${url}/x/g.ttl`))).toEqual([`${url}/x/a\t${url}/x/g.ttl#r\t${url}/b`]);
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

    const update = async (lines) => {
      const body = new URLSearchParams({ update: [...lines].join('') });
      const answer = await fetch(url, { method: 'POST', body });
      expect(answer.status, await answer.text()).toBe(200);
    };
    const blank = { ...some[0], head: '_:b' };
    await update(rdfLines('ru', [blank, ...some.slice(0, 400)], { reify: true, intoGraph: 'urn:reified' }));
    expect(stats(await load(url, { graph: ['urn:reified'] })).facts).toBe(401);
    await update(
      rdfLines('ru', [blank, ...some.slice(0, 150)], {
        ...rdfOptionsOf(await load(url, { construct: `CONSTRUCT WHERE { <${some[0].head}> ?p ?o }` })),
        deletes: true,
      }),
    );
    expect(linesOf(await load(url, { graph: ['urn:new'] }))).toEqual(some.slice(150).map(lineOf).sort());
    const swapped = { ...some[150], action: 'replace', tail: some[0].head, old: some[150].tail };
    await apply(url, [swapped], join(folder, 'do.ru'), { graph: ['urn:new'] });
    await update([readFileSync(join(folder, 'do.ru'), 'utf8')]);
    expect(linesOf(await load(url, { graph: ['urn:new'] }))).toEqual([swapped, ...some.slice(151)].map(lineOf).sort());
    for (const tail of ['"first"', '"second"'])
      await update(
        updateOf([{ added: { ...some[0], tail, isLiteral: true, isFilling: true } }], { intoGraph: 'urn:filled' }),
      );
    expect((await load(url, { graph: ['urn:filled', 'urn:new'] })).content.attributes.texts).toEqual(['first']);
  },
);
