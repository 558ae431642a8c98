// Learns one non-negative weight for each rule, as in Fang et al. (2023, section 5.1).
import { descend, type Objective } from '../learning/descent.js';
import { Perceptron } from '../learning/perceptron.js';
import { PseudoLikelihood } from '../learning/pseudo-likelihood.js';
import type { RuleSet } from '../logic/rule.js';
import { sampleAtoms } from '../parallel/tasks.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/numeric.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import type { Context } from './context.js';
import type { Dataset } from './dataset.js';
import { type SearchSettings, walkSettings } from './map-search.js';
import type { LEARNING } from './option-table.js';
import { bindToGraph, checkWeights, type BoundRules, withinMemory } from './bound-rules.js';
import type { Settings } from './settings.js';

type MarkovSettings = Settings<typeof LEARNING> & SearchSettings;

/** Bounds the examples, and so the memory, on a large graph. Every relation is sampled at the same rate. */
const MOST_FACTS = 200_000;
const BATCH_SIZE = 16;
/** Without `query`, the perceptron has no labels to hide but a share of every relation. */
const HIDDEN_SHARE = 0.2;
const PERCEPTRON_EFFORT = 0.05;

/** Returns the rules with their weights, those that fell to zero left out. */
export async function learnMarkov(
  dataset: Dataset,
  ruleSet: RuleSet,
  settings: MarkovSettings,
  context: Context,
): Promise<{ rules: RuleSet; learningCurve: number[] }> {
  const { method = 'pll', optimizer, seed } = settings;
  if (!['pll', 'pu', 'vp'].includes(method)) {
    throw new InputError(
      `--method ${method} learns a program, not a model`,
      'Use "lacuna learn" with --rules and an --out that ends in .mln.',
    );
  }
  const { progress } = context;
  checkWeights(ruleSet, true);
  const program = bindToGraph(dataset, dataset.trainingNames(), ruleSet, settings, progress);
  const isVoted = method === 'vp';
  const objective = isVoted ? perceptron(program, settings) : await pseudoLikelihood(program, settings, context);
  // The perceptron needs some weight to tell worlds apart by.
  const weights = Float64Array.from(ruleSet.rules, (rule) => (rule.pinned ? (rule.weight ?? 0) : isVoted ? 1 : 0));
  const epochs = settings.epochs ?? (isVoted ? 20 : 5);
  const descent = {
    optimizer,
    learningRate: settings.learningRate ?? (optimizer === 'adam' && !isVoted ? 0.005 : 0.1),
    epochs,
    batchSize: BATCH_SIZE,
    precision: 1 / (settings.priorVariance ?? 100),
    nonNegative: true,
    pinned: Uint8Array.from(ruleSet.rules, (rule) => (rule.pinned || rule.hard ? 1 : 0)),
    averagedEpochs: isVoted ? Math.ceil(epochs / 2) : 1,
  };
  const step = progress.start('Learning weights', epochs);
  try {
    const curve = withinMemory(ruleSet, settings.maxMemory, () =>
      descend(objective, weights, descent, new Random(seed), step),
    );
    const rules = ruleSet.rules
      .map((rule, i) => ({
        ...rule,
        line: undefined,
        weight: rule.hard || rule.pinned ? rule.weight : rounded(weights[i]),
      }))
      .filter((rule) => rule.hard || rule.pinned || rule.weight !== 0);
    if (rules.length === 0 && weights.length > 0) {
      progress.warn(`The data supports none of the ${counted(weights.length, 'rule')}: every weight fell to zero.`);
    }
    return { rules: { rules, variables: ruleSet.variables }, learningCurve: curve.map((loss) => rounded(loss, 6)) };
  } finally {
    step.finish();
  }
}

async function pseudoLikelihood(
  program: BoundRules,
  settings: MarkovSettings,
  { runner }: Context,
): Promise<Objective> {
  const { evidence, falseFacts, clauses, open, unary } = program;
  const rate = Math.min(1, MOST_FACTS / evidence.factCount);
  const samples = open.flatMap((isOpen, relation) => {
    const maxFacts = Math.ceil(rate * evidence.relationSize(relation));
    return isOpen ? [{ relation, unary: unary.has(relation), negatives: settings.negativeSamples, maxFacts }] : [];
  });
  const examples = await runner.run(sampleAtoms, {
    label: 'Counting groundings',
    graphs: [evidence, falseFacts],
    shared: { clauses, seed: settings.seed },
    inputs: samples,
    size: (sample) => sample.maxFacts,
  });
  return new PseudoLikelihood(examples, settings.method === 'pu' ? (settings.completeness ?? 0.9) : 1);
}

function perceptron({ evidence, falseFacts, clauses, open }: BoundRules, settings: MarkovSettings): Objective {
  return new Perceptron(
    {
      graph: evidence,
      falseFacts,
      clauses,
      isQuery: (relation) => open[relation],
      hiddenShare: settings.query ? 1 : HIDDEN_SHARE,
      maxFactsPerRelation: settings.maxFactsPerRelation ?? Infinity,
      maxBytes: settings.maxMemory * 2 ** 20,
      walk: (state) => walkSettings(state, settings, PERCEPTRON_EFFORT),
    },
    new Random(settings.seed, 1),
  );
}
