// Completion, probabilities, audit and predict.
import { classification } from '../../dist/evaluation/classification.js';
import { audit, load, loadModel, predict } from '../../dist/index.js';
import { groupBy } from '../../dist/support/lists.js';
import { Random } from '../../dist/support/random.js';
import { lacuna, met, print, rows, scratch, timed, USAGE } from './harness.js';

const keyOf = ({ head, relation, tail }) => `${head}\t${relation}\t${tail}`;
const keysOf = (...lists) => new Set(lists.flatMap((facts) => Array.from(facts, keyOf)));
const fixed = (value) => value.toFixed(3);

/** Runs `complete`, and sorts the probabilities of its facts by whether they are true. */
function completed({ truth, unjudged = new Set() }, ...words) {
  const result = lacuna('complete', ...words, '--out', scratch('new.tsv'));
  const facts = rows(scratch('new.tsv'))
    .slice(1)
    .filter((row) => !unjudged.has(row.slice(0, 3).join('\t')));
  const of = (isTrue) =>
    facts.filter((row) => truth.has(row.slice(0, 3).join('\t')) === isTrue).map((row) => Number(row[3]));
  return { ...result, right: of(true), wrong: of(false) };
}

/** With --split valid the training file is split again, and the benchmark's held-out facts count neither way. */
async function completionTask(folder, split) {
  if (split === 'test') return [await load(folder), `${folder}/train.txt`];
  const whole = await load(folder);
  const share = [...whole.facts('valid')].length / [...whole.facts()].length;
  lacuna('split', `${folder}/train.txt`, '--valid-share', share, '--test-share', share, '--out', scratch('inner'));
  return [
    await load(scratch('inner')),
    scratch('inner', 'train.tsv'),
    keysOf(whole.facts('valid'), whole.facts('test')),
  ];
}

export async function completion(data, { split }) {
  const body = [];
  for (const [graph, target] of Object.entries({ wn18: 0.94, wn18rr: 0.53, umls: 0.88 })) {
    const [dataset, train, unjudged] = await completionTask(data(graph), split);
    const truth = keysOf(dataset.facts('valid'), dataset.facts('test'));
    const { right, wrong, completeness, usage } = completed({ truth, unjudged }, train);
    const f1 = (2 * right.length) / (right.length + wrong.length + truth.size);
    const [sureRight, sureWrong] = [right, wrong].map(
      (list) => list.filter((probability) => probability >= 0.9).length,
    );
    const precision = sureRight / (sureRight + sureWrong);
    const recorded = [...dataset.facts()].length;
    const shares = [completeness, recorded / (recorded + truth.size)].map(fixed);
    body.push([
      graph,
      right.length + wrong.length,
      fixed(f1),
      target,
      sureRight + sureWrong,
      fixed(precision),
      ...shares,
      ...usage,
      met(f1 >= target && precision >= 0.85),
    ]);
  }
  const header = [
    '',
    'facts',
    'F1',
    'target',
    'given 0.9',
    'of those, true',
    'completeness found',
    'true',
    ...USAGE,
    'met',
  ];
  print('complete, on the training file alone', header, body);
}

export async function company(_data, { split }) {
  lacuna('generate', 'company', '--entities', 2000, '--seed', split === 'test' ? 1 : 2, '--out', scratch('company'));
  const graph = scratch('company', 'graph.ttl');
  const truth = keysOf((await load(scratch('company', 'truth', 'hidden.ttl'))).facts());
  lacuna('learn', graph, '--out', scratch('model'));
  const conflicts = (...files) =>
    lacuna(
      'audit',
      ...files,
      '--model',
      scratch('model'),
      '--no-learned-constraints',
      '--top',
      1,
      '--relation',
      ':leads',
    ).violations.length;
  const before = conflicts(graph);
  const [free, bound] = [['--no-schema'], []].map((flags) => {
    const { right, wrong } = completed({ truth }, graph, '--model', scratch('model'), ...flags);
    const errors = wrong.length + truth.size - right.length;
    return {
      right,
      wrong,
      errors,
      broken: conflicts(graph, scratch('new.tsv')) - before,
      gap: classification(right, wrong).calibrationError,
    };
  });
  const row = (name, r, verdict) => [name, r.right.length, r.wrong.length, r.errors, r.broken, fixed(r.gap), verdict];
  const low = completed({ truth }, graph, '--model', scratch('model'), '--min-probability', 0.05, '--no-entailed');
  const lowGap = classification(low.right, low.wrong).calibrationError;
  print(
    `complete, on a generated company with ${truth.size} hidden facts`,
    ['', 'right', 'wrong', 'wrong or missed', 'more conflicts', 'calibration error', 'met'],
    [
      row('without the schema', free, ''),
      row(
        'with it',
        bound,
        met(
          bound.gap <= 0.1 && bound.broken <= 0 && bound.wrong.length < free.wrong.length && bound.errors < free.errors,
        ),
      ),
      [
        'with it, from 0.05, entailed facts left out',
        low.right.length,
        low.wrong.length,
        '',
        '',
        fixed(lowGap),
        met(lowGap <= 0.1),
      ],
    ],
  );
}

export function labelled(data, { split }) {
  const [folder, model] = [data('codex-s'), scratch('model')];
  lacuna('learn', folder, '--out', model);
  const negatives = [
    '--negatives',
    `${folder}/${split}_negatives.txt`,
    '--valid-negatives',
    `${folder}/valid_negatives.txt`,
  ];
  const { accuracy, f1, calibrationError } = lacuna(
    'evaluate',
    folder,
    '--model',
    model,
    '--split',
    split,
    ...negatives,
  ).classification;
  print(
    'evaluate --negatives',
    ['', 'accuracy', 'F1', 'calibration error', 'met'],
    [['codex-s', ...[accuracy, f1, calibrationError].map(fixed), met(accuracy >= 0.82)]],
  );
}

export function exports(data) {
  const body = ['rdf/music', 'rdf/qudt', 'yago2-sample'].map((graph) => {
    const { facts, wall, usage } = lacuna('complete', data(graph), '--reasons', '--out', scratch('new.ttl'));
    return [graph, facts, ...usage, met(wall < 60)];
  });
  print('complete --reasons, on exports', ['', 'facts', ...USAGE, 'met'], body);
}

/** Plants one wrong fact for each hundred: a real fact with one end swapped for another that the relation has there. */
export async function planted(data, { split }) {
  const body = [];
  for (const graph of ['umls', 'codex-s', 'wn18rr']) {
    const dataset = await load(data(graph));
    const facts = [...dataset.facts()];
    const known = keysOf(facts, dataset.facts('valid'), dataset.facts('test'));
    const random = new Random(split === 'test' ? 1 : 2);
    const byRelation = groupBy(facts, ({ relation }) => relation);
    const wrong = new Map();
    while (wrong.size < facts.length / 100) {
      const [fact, end] = [random.pick(facts), random.pick(['head', 'tail'])];
      const changed = { ...fact, [end]: random.pick(byRelation.get(fact.relation))[end] };
      if (!known.has(keyOf(changed))) wrong.set(keyOf(changed), changed);
    }
    const { suspects } = await audit(await load([...facts, ...wrong.values()]), { top: 5 * wrong.size });
    const found = (count) =>
      fixed(suspects.slice(0, count).filter((fact) => wrong.has(keyOf(fact))).length / wrong.size);
    body.push([graph, wrong.size, found(wrong.size), found(5 * wrong.size)]);
  }
  print('audit: share of the planted facts found', ['', 'planted', 'in the top 1%', 'in the top 5%'], body);
}

export async function latency(data) {
  lacuna('learn', data('fb15k-237'), '--out', scratch('model'));
  const [dataset, model] = [await load(data('fb15k-237')), await loadModel(scratch('model'))];
  const random = new Random(1);
  const times = random
    .shuffle([...dataset.facts('valid')])
    .slice(0, 1001)
    .map(({ head, relation, tail }, i) => {
      const [, seconds] = timed(() => predict(dataset, model, i % 2 ? { head, relation } : { relation, tail }));
      return 1000 * seconds;
    });
  const first = times.shift();
  const [median, slow] = [500, 950].map((place) => times.toSorted((a, b) => a - b)[place]);
  print(
    'predict, in milliseconds',
    ['', 'first call', 'median', '95th percentile', 'met'],
    [['fb15k-237', ...[first, median, slow].map((time) => time.toFixed(1)), met(median < 25)]],
  );
}
