// Changes JSON-LD or OBO Graphs in place. The text has been parsed already, so this only finds where things stand.
import { NAMESPACES, standardName } from '../../graph/standard-names.js';
import { InputError } from '../../support/errors.js';
import { parseLiteral } from '../fact-sink.js';
import { OWN_EDGES } from '../ontology/obo-graphs.js';
import type { GraphEdit, Triple } from './graph-edit.js';
import { type Span, type Splice, spliced, withoutItems } from './splices.js';

const { rdf, rdfs, owl } = NAMESPACES;

/** A member of an object starts at its key. */
interface Value extends Span {
  key?: string;
  text?: string;
  isList?: boolean;
  items: Value[];
}

function treeOf(text: string): Value {
  const open: Value[] = [{ start: 0, end: 0, items: [] }];
  let named: { key: string; start: number } | undefined;
  for (const { 0: whole, 1: token, 2: colon, index } of text.matchAll(
    /("[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:"[\]{}]+)(\s*:)?/g,
  )) {
    const own = token.startsWith('"') ? (JSON.parse(token) as string) : token;
    if (colon) named = { key: own, start: index };
    else if (token === ']' || token === '}') Object.assign(open.pop() ?? {}, { end: index + 1 });
    else {
      const isOpen = token === '[' || token === '{';
      const value: Value = {
        start: index,
        end: index + whole.length,
        ...named,
        items: [],
        ...(isOpen ? { isList: token === '[' } : { text: own }),
      };
      open[open.length - 1].items.push(value);
      if (isOpen) open.push(value);
      named = undefined;
    }
  }
  return open[0].items[0];
}

function member(value: Value | undefined, key: string): Value | undefined {
  return value?.items.find((own) => own.key === key);
}

/** `items` are written as JSON, and follow those that stay. */
function appended(
  { items: old, end }: Value,
  items: string[],
  goes: (item: Value) => boolean,
  lineEnd: string,
): Splice[] {
  const at = old.at(-1)?.end ?? end - 1;
  const text = items.map((item, i) => (i > 0 || !old.every(goes) ? `,${lineEnd}  ` : '') + item).join('');
  return [...withoutItems(old, goes), { start: at, end: at, text }];
}

export function editedOboGraphs(file: string, text: string, lineEnd: string, { gone, added }: GraphEdit): string {
  const edgeOf = ({ head, relation, tail }: Triple): string[] => [
    head,
    [...OWN_EDGES].find(([, term]) => term === standardName(relation))?.[0] ?? relation,
    tail,
  ];
  const leaving = new Set(gone.map((triple) => edgeOf(triple).join(' ')));
  const goes = (edge: Value): boolean =>
    leaving.has(['sub', 'pred', 'obj'].map((key) => member(edge, key)?.text).join(' '));
  const lists = member(treeOf(text), 'graphs')?.items.flatMap((graph) => member(graph, 'edges') ?? []) ?? [];
  if (lists.length === 0)
    throw new InputError('it has no list of edges to add to', 'Write a .ttl or .ru file.', { file });
  const edges = added.map(edgeOf).map(([sub, pred, obj]) => JSON.stringify({ sub, pred, obj }));
  return spliced(
    text,
    lists.flatMap((list, i) => appended(list, i === 0 ? edges : [], goes, lineEnd)),
  );
}

/** A context may give any name to anything. So what goes is found by the ends of its names, and the caller reads the result again. */
export function editedJsonLd(text: string, lineEnd: string, { gone, added }: GraphEdit): string {
  const root = treeOf(text);
  const local = (name = ''): string => /[^/#:@]*$/.exec(name)?.[0] ?? '';
  const leaving = new Set(
    gone.map(({ head, relation, tail, isLiteral }) =>
      [local(head), local(relation), isLiteral ? parseLiteral(tail)?.value : local(tail)].join(' '),
    ),
  );
  const idOf = (node?: Value): string | undefined => (member(node, '@id') ?? member(node, 'id'))?.text;
  const nameIn = (value?: Value): string => local(value?.text ?? idOf(value?.isList ? value.items[0] : value));
  const isGone = (head: string, key: string, value: Value): boolean => {
    const [on, some] = ['onProperty', 'someValuesFrom'].map((name) =>
      value.items.find((own) => local(own.key) === name),
    );
    const tails =
      value.items.length > 1 && !member(value, '@value')
        ? []
        : [nameIn(value), (member(value, '@value') ?? value).text];
    return (on && some ? [[nameIn(on), nameIn(some)]] : tails.map((tail) => [local(key), tail])).some((own) =>
      leaving.has([head, ...own].join(' ')),
    );
  };
  const isEmptied = (node: Value, own: Value, { key = '', isList, items } = own): boolean =>
    idOf(node) !== undefined &&
    (isList
      ? items.length > 0 && items.every((item) => isGone(local(idOf(node)), key, item))
      : isGone(local(idOf(node)), key, own));
  const top = root.isList
    ? root
    : (member(root, '@included') ?? (idOf(root) === undefined ? member(root, '@graph') : undefined));
  const isSpent = (node: Value): boolean => node.items.length === 2 && node.items.some((own) => isEmptied(node, own));
  const nodes = added.map((triple) => JSON.stringify(nodeOf(triple)));
  const splicesIn = (node: Value): Splice[] => {
    const isList = node === top && node.isList;
    const goes = (own: Value): boolean =>
      isList
        ? isSpent(own)
        : isEmptied(node, own) ||
          (own === top && own.key === '@included' && nodes.length === 0 && own.items.every(isSpent));
    const within = node.items
      .filter((own) => !goes(own) && own.key !== '@context')
      .flatMap((own) => [
        ...(own.isList && own !== top && idOf(node) !== undefined
          ? withoutItems(own.items, (item) => isGone(local(idOf(node)), own.key ?? '', item))
          : []),
        ...splicesIn(own),
      ]);
    const extra = isList
      ? nodes
      : node === root && !top?.isList && nodes.length > 0
        ? [`"@included": [${nodes.join(', ')}]`]
        : [];
    return node.text === undefined
      ? [...within, ...appended(node, extra, goes, lineEnd).filter(({ start, end, text: own }) => own || end > start)]
      : [];
  };
  return spliced(text, splicesIn(root));
}

function nodeOf({ head, relation, tail, isLiteral, isRestriction }: Triple): object {
  const { value, language, datatype } = (isLiteral && parseLiteral(tail)) || {};
  const restriction = {
    '@type': `${owl}Restriction`,
    [`${owl}onProperty`]: { '@id': relation },
    [`${owl}someValuesFrom`]: { '@id': tail },
  };
  if (isRestriction) return { '@id': head, [`${rdfs}subClassOf`]: restriction };
  if (relation === `${rdf}type`) return { '@id': head, '@type': tail };
  return {
    '@id': head,
    [relation]: isLiteral
      ? { '@value': value, '@language': language || undefined, '@type': datatype || undefined }
      : { '@id': tail },
  };
}
