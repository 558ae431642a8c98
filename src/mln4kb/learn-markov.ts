// Learns one non-negative weight for each rule, as in Fang et al. (2023, section 5.1).
import type { Dataset } from '../graph/dataset.js';
import { descend, type Objective } from '../optimize/descent.js';
import { COMMON } from '../parallel/options.js';
import type { Context } from '../parallel/runner.js';
import type { Clause } from '../rules/clause.js';
import type { RuleSet } from '../rules/rule.js';
import { type SearchSettings, walkSettings } from '../search/budget.js';
import { SEARCH } from '../search/options.js';
import { checkWeights, withinMemory } from '../search/sparse/rule-checks.js';
import { InputError } from '../support/errors.js';
import { rounded } from '../support/numeric.js';
import { pick, type Settings } from '../support/options.js';
import { Random } from '../support/random.js';
import { counted } from '../support/wording.js';
import { type AtomExamples, supportedClauses } from './atom-examples.js';
import { bindToGraph, type BoundRules } from './bound-rules.js';
import { BATCH_ATOMS, HIDDEN_SHARE, MOST_EXAMPLE_FACTS, PERCEPTRON_EFFORT } from './constants.js';
import { mineRules } from './mine-rules.js';
import type { MarkovModel } from './model.js';
import { MARKOV_LEARNING, MINING } from './options.js';
import { Perceptron } from './perceptron.js';
import { PseudoLikelihood } from './pseudo-likelihood.js';
import { sampleAtoms } from './tasks.js';

type MarkovSettings = Settings<typeof MARKOV_LEARNING> & SearchSettings;

/** Returns the rules with their weights, those that fell to zero left out. */
async function learnMarkov(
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
  const examples = isVoted ? [] : await examplesOf(program, settings, context);
  const completeness = method === 'pu' ? (settings.completeness ?? 0.9) : 1;
  const objective = isVoted ? perceptron(program, settings) : new PseudoLikelihood(examples, completeness);
  const hasUnits = !isVoted && settings.negativeSampling !== 'paper';
  // MAP asserts every conclusion of a rule that has any weight at all, so one that was never right must stay at 0.
  const supported = supportedClauses(examples);
  const isNeverRight = ({ head }: Clause, i: number): boolean =>
    hasUnits && head.length > 0 && head.every(({ relation }) => program.open[relation]) && !supported.has(i);
  // The perceptron needs some weight to tell worlds apart by.
  const weights = Float64Array.from([
    ...ruleSet.rules.map((rule) => (rule.pinned ? (rule.weight ?? 0) : isVoted ? 1 : 0)),
    ...(hasUnits ? unitWeights(program) : []),
  ]);
  const epochs = settings.epochs ?? (isVoted ? 20 : 5);
  const descent = {
    optimizer,
    learningRate: settings.learningRate ?? (optimizer === 'adam' && !isVoted ? 0.005 : 0.1),
    epochs,
    batchSize: BATCH_ATOMS,
    precision: 1 / (settings.priorVariance ?? 100),
    nonNegative: true,
    pinned: Uint8Array.from(ruleSet.rules, (rule, i) =>
      rule.pinned || rule.hard || isNeverRight(program.clauses[i], i) ? 1 : 0,
    ),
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
    if (rules.length === 0 && ruleSet.rules.length > 0) {
      progress.warn(
        `The data supports none of the ${counted(ruleSet.rules.length, 'rule')}: every weight fell to zero.`,
      );
    }
    return { rules: { rules, variables: ruleSet.variables }, learningCurve: curve.map((loss) => rounded(loss, 6)) };
  } finally {
    step.finish();
  }
}

/**
 * Nearly every atom is false. Unless a unit clause `!r(x,y)` says so, any rule with r in its body is paid for saying it, even
 * one that never holds. These weights start at each relation's odds, are fitted with the rules', and are not kept.
 */
function unitWeights({ evidence, open, unary }: BoundRules): number[] {
  return open.map((_, id) =>
    Math.max(0, Math.log(evidence.entityCount ** (unary.has(id) ? 1 : 2) / (1 + evidence.relationSize(id)))),
  );
}

async function examplesOf(program: BoundRules, settings: MarkovSettings, { runner }: Context): Promise<AtomExamples[]> {
  const { evidence, falseFacts, clauses, open, unary } = program;
  const rate = Math.min(1, MOST_EXAMPLE_FACTS / evidence.factCount);
  const samples = open.flatMap((isOpen, relation) => {
    const maxFacts = Math.ceil(rate * evidence.relationSize(relation));
    const unit = settings.negativeSampling === 'paper' || maxFacts === 0 ? undefined : clauses.length + relation;
    return isOpen
      ? [{ relation, unary: unary.has(relation), negatives: settings.negativeSamples, maxFacts, unit }]
      : [];
  });
  return runner.run(sampleAtoms, {
    label: 'Counting groundings',
    graphs: [evidence, falseFacts],
    shared: { clauses, seed: settings.seed },
    inputs: samples,
    size: (sample) => sample.maxFacts,
  });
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

/** Mines rules unless they are given, and weighs them. */
export async function learnMarkovModel(
  dataset: Dataset,
  rules: RuleSet | undefined,
  settings: MarkovSettings & Settings<typeof MINING> & { preset?: string },
  context: Context,
): Promise<MarkovModel> {
  const learned = await learnMarkov(dataset, rules ?? (await mineRules(dataset, settings, context)), settings, context);
  const recorded: MarkovModel['settings'] = pick(
    { seed: COMMON.seed, ...MARKOV_LEARNING, ...(rules ? {} : MINING), ...SEARCH },
    settings,
  );
  const preset = settings.preset === undefined ? undefined : { preset: settings.preset };
  return { scorer: 'mln4kb', settings: { ...preset, ...recorded }, training: dataset.trainingSummary(), ...learned };
}
