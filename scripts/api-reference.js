// Writes docs/api.md from the comments on the public API. `npm run docs` runs it.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { isPrivate, publicApi } from './release/api-types.js';

const INTRODUCTION = `# Library reference

\`npm run docs\` writes this page from the comments in the source. Everything here is imported from \`lacuna-kg\`.

\`\`\`js
import { complete, load } from 'lacuna-kg';

const { facts } = await complete(await load('graph.ttl'), { minProbability: 0.9 });
\`\`\`

A function's options are the [flags of its command](commands.md) in camel case. It also takes \`progress\`, which hears of
steps and warnings, since the library never prints. Bad input throws an \`InputError\`.
`;

const SERVER = `## The review server

These routes lie under \`/api\`. Each needs \`Authorization: Bearer TOKEN\`, with the token of the address that \`serve\` prints,
and refuses a foreign \`Host\` or \`Origin\`. Those from \`/facts\` on wait until every change is found. A request may hold 8 MiB,
and a bad one gets 400 with \`{ "error": … }\`. Lists take \`limit\` and \`offset\`.

| Route | Gives or takes |
| --- | --- |
| \`GET /status\` | The progress, and the counts. |
`;

function routeRows() {
  const source = readFileSync(new URL('../src/commands/review/routes.ts', import.meta.url), 'utf8');
  const routes = source.matchAll(/(?:\/\*\* (.*) \*\/\s+)?'((?:GET|POST) \/[\w-]+)':/g);
  return Array.from(routes, ([, comment, route]) => {
    if (!comment) throw new Error(`The route ${route} needs a comment.`);
    return `| \`${route}\` | ${comment} |\n`;
  });
}

export function apiReference() {
  const { checker, symbols } = publicApi(fileURLToPath(new URL('..', import.meta.url)));
  const oneLine = (text) => text.replace(/\s+/g, ' ').trim();
  const commentOf = (symbol) => oneLine(ts.displayPartsToString(symbol.getDocumentationComment(checker)));
  const written = (node) =>
    oneLine(
      node
        .getText()
        .replace(/\/\*\*[^]*?\*\//g, '')
        .replace(/import\([^)]*\)\./g, ''),
    );
  const cell = (text) => text.replaceAll('|', '\\|');

  function functionOf(symbol) {
    const [{ parameters, type }] = symbol.declarations;
    const list = parameters.map(
      (own) =>
        `${ts.isIdentifier(own.name) ? own.name.text : 'options'}${own.questionToken ? '?' : ''}: ${written(own.type)}`,
    );
    return `\`${symbol.name}(${list.join(', ')}): ${written(type)}\`\n\n${commentOf(symbol)}\n`;
  }

  function typeOf(symbol) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const opening = commentOf(symbol) && `${commentOf(symbol)}\n\n`;
    if (type.isUnion()) return `${opening}\`${written(symbol.declarations[0].type)}\`\n`;
    const isFlag = ({ declarations: [node] }) => /\bhelp:/.test(node.type.getText());
    const members = type
      .getProperties()
      .filter(
        (own) =>
          own.declarations?.[0].type &&
          !isPrivate(own) &&
          !isFlag(own) &&
          !/node_modules/.test(own.declarations[0].getSourceFile().fileName),
      );
    const rows = members.map((own) => {
      const [node] = own.declarations;
      const name = node.parameters ? `${own.name}(${node.parameters.map(written).join(', ')})` : own.name;
      return `| \`${cell(name)}${node.questionToken ? '?' : ''}\` | \`${cell(written(node.type))}\` | ${cell(commentOf(own))} |\n`;
    });
    const flags = symbol.name.endsWith('Options')
      ? `The flags of the command${rows.length > 0 ? ', and these:\n\n' : '.\n'}`
      : '';
    return `${opening}${flags}${rows.length > 0 ? `| Member | Type | Meaning |\n| --- | --- | --- |\n${rows.join('')}` : ''}`;
  }

  const sorted = symbols.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  const isFunction = ({ flags }) => (flags & ts.SymbolFlags.Function) !== 0;
  const bare = sorted.filter((symbol) => isFunction(symbol) && !commentOf(symbol));
  if (bare.length > 0)
    throw new Error(`These public functions need a comment: ${bare.map(({ name }) => name).join(', ')}`);
  const section = (title, own, describe) => [
    `## ${title}\n`,
    ...own.map((symbol) => `### ${symbol.name}\n\n${describe(symbol)}`),
  ];
  return [
    INTRODUCTION,
    ...section('Functions', sorted.filter(isFunction), functionOf),
    ...section(
      'Types',
      sorted.filter((symbol) => !isFunction(symbol)),
      typeOf,
    ),
    SERVER + routeRows().join(''),
  ].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL('../docs/api.md', import.meta.url), apiReference());
