// What a stored model says about a dataset. A release records it beside the model, and later ones must say the same.

const FACTS = 40;

/** `api` is the library of the release that is asked. Probabilities are promised only on the graph of the model's estimate. */
export async function modelScores(api, dataFolder, modelFolder) {
  const [dataset, model] = [await api.load(dataFolder), await api.loadModel(modelFolder)];
  const { metrics, rankings } = await api.evaluate(dataset, model, { rankings: true, threads: 1 });
  const own = model.calibration?.graph ? await api.load(`${dataFolder}/train.tsv`) : dataset;
  const { facts } = await api.complete(own, { model, threads: 1 });
  const scores = { mrr: metrics.both.mrr, newFacts: facts.length };
  const note = (kind, { head, relation, tail }, value) => (scores[`${kind} ${head} ${relation} ${tail}`] = value);
  for (const fact of facts.slice(0, FACTS)) note('new', fact, fact.probability);
  for (const fact of [...rankings].filter((_, i) => i % 4 === 0).slice(0, FACTS)) {
    for (const { entity, score } of fact.tails.slice(0, 2)) note('tail score', { ...fact, tail: entity }, score);
    if (model.scorer !== 'ranking') continue;
    const { score, probability } = api.explain(dataset, model, fact);
    note('score', fact, score);
    note('probability', fact, probability);
  }
  return scores;
}
