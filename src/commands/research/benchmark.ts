// Several datasets, seeds and variants of the settings, for a paper's table (docs/benchmarking.md).
import { type Difference, pairedBootstrap, type Spread, spreadOf } from '../../evaluation/bootstrap.js';
import type { RankMetrics } from '../../evaluation/metrics.js';
import { EVALUATION, LIMITING } from '../../evaluation/options.js';
import { rankHeldOut } from '../../evaluation/protocol.js';
import { keyOfFact } from '../../completion/review/decisions.js';
import { SPLITTING } from '../../graph/dataset-split.js';
import { type Dataset, PARTS } from '../../graph/dataset.js';
import { Checkpoint } from '../../parallel/checkpoint.js';
import { DISTRIBUTION_OPTIONS } from '../../parallel/options.js';
import { InputError } from '../../support/errors.js';
import { warnOfIdle } from '../../support/idle-options.js';
import { groupBy } from '../../support/lists.js';
import { type OptionGroup, type Options, pick, settle } from '../../support/options.js';
import { type Progress, silent } from '../../support/progress.js';
import { Random } from '../../support/random.js';
import { applyModel, learnScorer, warnOfFittedSplit } from '../engine-choice.js';
import { LEARN_OPTIONS } from '../options.js';
import { withContext, withoutBars } from '../runtime/context.js';
import { type Experiment, experimentOf } from '../runtime/experiment.js';
import { withInfoRead } from '../runtime/option-files.js';

const SEEDS = {
  seeds: { type: 'integer', default: 3, min: 1, max: 1000, help: 'How many seeds to learn with, from --seed upward' },
} as const satisfies OptionGroup;

export const BENCHMARK_OPTIONS = { ...SEEDS, ...EVALUATION, ...LIMITING, ...SPLITTING, ...LEARN_OPTIONS };

/** What a variant may change. */
export const VARIANT_OPTIONS: OptionGroup = Object.fromEntries(
  Object.entries(LEARN_OPTIONS).filter(([key]) => !(key in DISTRIBUTION_OPTIONS) && key !== 'seed'),
);

export type BenchmarkOptions = Options<typeof BENCHMARK_OPTIONS> & {
  /** By name, the options of `learn` that each changes. The others are compared with the first. */
  variants?: Record<string, Options<typeof LEARN_OPTIONS>>;
};

/** One variant on one dataset, over the seeds. The seconds are those of learning and ranking. */
export interface BenchmarkRow extends Record<'mrr' | 'hits1' | 'hits3' | 'hits10' | 'seconds', Spread> {
  dataset: string;
  variant: string;
  /** Its MRR less that of the first variant. */
  gain?: Difference;
}

/** What `benchmark` gives. */
export interface BenchmarkResult {
  rows: BenchmarkRow[];
  seeds: number[];
  /** By dataset. */
  protocols: Record<string, string>;
  /** How many runs were taken from the checkpoint. */
  resumed: number;
}

interface Measured {
  metrics: RankMetrics;
  seconds: number;
  protocol: string;
  /** For each held-out fact, the mean reciprocal rank of its two queries. */
  byFact: number[];
}

/** Learns and ranks each dataset by itself. One with no held-out facts is split once, so that all its runs answer the same queries. */
export async function benchmark(
  datasets: Record<string, Dataset>,
  { variants = { default: {} }, ...options }: BenchmarkOptions = {},
): Promise<BenchmarkResult> {
  const { checkpoint: file, resume, progress = silent, ...common } = options;
  const settings = settle(BENCHMARK_OPTIONS, options);
  if (resume && file === undefined)
    throw new InputError('--resume needs saved runs', 'Name their file with --checkpoint.');
  for (const variant of Object.values(variants)) settle(LEARN_OPTIONS, variant);
  if (!Object.values(variants).some((own) => (own.method ?? options.method) === 'pu'))
    warnOfIdle(options, ['completeness'], 'it changes no rank');
  const seeds = Array.from({ length: settings.seeds }, (_, i) => settings.seed + i);
  const runs = Object.values(variants).flatMap((variant) => seeds.map((seed) => ({ ...common, ...variant, seed })));
  const experiments = await Promise.all(
    Object.values(datasets).map((own) => experimentOf(own, { ...settings, inference: undefined }, options)),
  );
  const checkpoint = file === undefined ? undefined : new Checkpoint(file, resume === true, progress);
  const result: BenchmarkResult = { rows: [], seeds, protocols: {}, resumed: 0 };
  const warnings = new Set<string>();
  const once: Progress = {
    ...silent,
    warn: (message) => void (warnings.size < warnings.add(message).size && progress.warn(message)),
  };
  for (const [i, dataset] of Object.keys(datasets).entries()) {
    const { tested } = experiments[i];
    const saved = checkpoint?.batch({
      kind: { name: 'benchmark' },
      graphs: PARTS.map((part) => tested.graph(tested.content.names, part)),
      shared: [tested.trainingSummary(), tested.content.attributes.texts.length, settings.seed],
      inputs: runs.map((own) =>
        pick(
          { ...EVALUATION, ...LIMITING, ...VARIANT_OPTIONS, seed: LEARN_OPTIONS.seed },
          { ...own, threads: undefined },
        ),
      ),
    });
    const done = (saved?.restore() ?? new Map()) as Map<number, Measured>;
    result.resumed += done.size;
    const step = progress.start(`Benchmarking ${dataset}`, runs.length - done.size);
    for (const [at, run] of runs.entries()) {
      if (done.has(at)) continue;
      done.set(at, await measure(experiments[i], { ...run, progress: once }, settings.seed));
      saved?.save(at, done.get(at));
      step.advance();
    }
    step.finish();
    const measured = Object.keys(variants).map((_, v) =>
      seeds.map((__, s) => done.get(v * seeds.length + s) as Measured),
    );
    result.protocols[dataset] = measured[0][0].protocol;
    result.rows.push(
      ...Object.keys(variants).map((variant, v) => ({
        dataset,
        variant,
        ...summaryOf(measured[v], v > 0 ? measured[0] : undefined),
      })),
    );
  }
  checkpoint?.remove();
  return result;
}

/** All runs draw their negatives and break their ties by the same `seed`. */
async function measure(
  { training, split }: Experiment,
  options: Options<typeof BENCHMARK_OPTIONS>,
  seed: number,
): Promise<Measured> {
  const settings = await withInfoRead(settle(BENCHMARK_OPTIONS, options));
  const started = performance.now();
  const {
    metrics,
    protocol,
    ranks = [],
  } = await withContext(withoutBars(options), async (context) => {
    const model = await learnScorer(training, undefined, settings, options, context);
    warnOfFittedSplit(model, split, context.progress);
    return rankHeldOut(
      training,
      applyModel(training, model, context),
      { ...settings, split, seed },
      { ranks: true },
      context.progress,
    );
  });
  const byFact = Array.from(
    groupBy(ranks, keyOfFact).values(),
    (own) => spreadOf(own.map(({ rank }) => 1 / rank)).mean,
  );
  return {
    metrics: metrics.both,
    seconds: (performance.now() - started) / 1000,
    protocol: protocol.description,
    byFact,
  };
}

function summaryOf(runs: Measured[], baseline?: Measured[]): Omit<BenchmarkRow, 'dataset' | 'variant'> {
  const [mrr, hits1, hits3, hits10] = (['mrr', 'hits1', 'hits3', 'hits10'] as const).map((key) =>
    spreadOf(runs.map(({ metrics }) => metrics[key])),
  );
  const meanAt = (some: Measured[], fact: number): number => spreadOf(some.map(({ byFact }) => byFact[fact])).mean;
  const gain =
    baseline &&
    pairedBootstrap(
      runs[0].byFact.map((_, fact) => meanAt(runs, fact) - meanAt(baseline, fact)),
      new Random(1),
    );
  return { mrr, hits1, hits3, hits10, seconds: spreadOf(runs.map(({ seconds }) => seconds)), ...(gain && { gain }) };
}
