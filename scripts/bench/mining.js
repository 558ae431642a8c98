// `mine` against the output of AMIE 3.5.
import { loadRules } from '../../dist/index.js';
import { lacuna, medians, met, print, scratch, USAGE } from './harness.js';
import { amie } from './peers.js';

const GRAPHS = ['umls', 'wn18', 'wn18rr', 'codex-s', 'fb15k-237', 'yago2-sample'];

const MOST_SECONDS = 10;

/** Equal for rules of up to three atoms that differ only in the order of the body and the names of variables. */
function keyOf({ head: [head], body }) {
  const term = ({ name }) => head.terms.findIndex((other) => other.name === name);
  const atoms = body.map(({ relation, terms }) => `${relation}(${terms.map(term)})`);
  return `${head.relation} <= ${atoms.sort().join(' ')}`;
}

async function rulesByKey(file) {
  return new Map((await loadRules(file)).rules.map((rule) => [keyOf(rule), rule]));
}

export async function mining(data, { amie: peer, rounds }) {
  const body = [];
  for (const graph of GRAPHS) {
    const [{ usage, wall }] = medians(rounds, () =>
      lacuna('mine', data(graph), '--format', 'amie', '--out', scratch('mined.txt')),
    );
    const seconds = peer && amie(peer, data(graph));
    const ours = await rulesByKey(scratch('mined.txt'));
    const theirs = await rulesByKey(data(`amie-output/${graph}.txt`));
    const same = [...theirs].filter(
      ([key, { support, pcaBodySize }]) =>
        ours.get(key)?.support === support && ours.get(key).pcaBodySize === pcaBodySize,
    ).length;
    const extra = [...ours].filter(([key]) => !theirs.has(key)).map(([, rule]) => rule);
    // AMIE does not lengthen a rule whose PCA confidence is already 1.
    const lengthened = extra.filter(({ head, body: atoms }) =>
      atoms.some((atom) => theirs.get(keyOf({ head, body: [atom] }))?.pcaConfidence === 1),
    );
    body.push([
      graph,
      theirs.size,
      same,
      extra.length,
      lengthened.length,
      ...usage,
      seconds?.toFixed(1) ?? '',
      met(same >= 0.99 * theirs.size && wall <= MOST_SECONDS),
    ]);
  }
  print(
    'mine',
    [
      '',
      "AMIE's rules",
      'same support and PCA body size',
      'only ours',
      'of those, longer forms of a perfect rule',
      ...USAGE,
      "AMIE's seconds",
      'met',
    ],
    body,
  );
}
