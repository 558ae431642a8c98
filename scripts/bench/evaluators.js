// Our figures beside those that other evaluators give for the same scores or rules.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { evaluate, learn, load, scoreEntities } from '../../dist/index.js';
import { met, print, scratch } from './harness.js';

/** `--pykeen` names a Python that has PyKEEN. */
export async function evaluators(data, { pykeen }) {
  if (!pykeen) return console.log('\nThe suite "evaluators" needs --pykeen PYTHON, and is left out.');
  const body = [];
  for (const [graph, options] of [
    ['umls', {}],
    ['kinships', {}],
    ['umls', { rules: { rules: [] }, constantRules: false, rerank: false }],
  ]) {
    const dataset = await load(data(graph));
    const model = await learn(dataset, { ...options, values: false, effort: 'quick' });
    const test = [...dataset.facts('test')];
    const answers = (end) => test.map((fact) => scoreEntities(dataset, model, { ...fact, [end]: undefined }));
    const [heads, tails] = [answers('head'), answers('tail')];
    const known = ['train', 'valid', 'test'].flatMap((part) => [...dataset.facts(part)]);
    const [{ entities }, relations] = [heads[0], [...new Set(known.map(({ relation }) => relation))]];
    const idsOf = ({ head, relation, tail }) => [
      entities.indexOf(head),
      relations.indexOf(relation),
      entities.indexOf(tail),
    ];
    const [head, tail] = [heads, tails].map((own) => own.map(({ scores }) => [...scores]));
    writeFileSync(
      scratch('scores.json'),
      JSON.stringify({ known: known.map(idsOf), test: test.map(idsOf), head, tail }),
    );
    const script = fileURLToPath(new URL('metrics_by_pykeen.py', import.meta.url));
    for (const [ties, theirs] of Object.entries(JSON.parse(execFileSync(pykeen, [script, scratch('scores.json')])))) {
      const { metrics } = await evaluate(dataset, model, { ties });
      const gaps = Object.entries(theirs).flatMap(([side, own]) =>
        Object.entries(own).map(([key, value]) => Math.abs(value - metrics[side][key])),
      );
      const gap = Math.max(...gaps);
      body.push([
        graph + (options.rules ? ', no rules' : ''),
        ties,
        metrics.both.mrr.toFixed(5),
        theirs.both.mrr.toFixed(5),
        gap.toExponential(1),
        met(gap < 1e-5),
      ]);
    }
  }
  print(
    "MRR, mean rank and Hits@k for heads, tails and both, beside PyKEEN's",
    ['', 'ties', 'MRR', 'PyKEEN', 'largest gap', 'met'],
    body,
  );
}
