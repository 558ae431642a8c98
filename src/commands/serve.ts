import { learnDefaultModel } from '../completion/learn-default.js';
import { requireRanking } from '../completion/model.js';
import { corrected } from '../completion/review/decisions.js';
import { DecisionLog } from '../data/decision-log.js';
import { checkNamesFit } from '../formats/fact-writer.js';
import { checkOutputs } from '../formats/output.js';
import { stemOf } from '../formats/tables/table.js';
import type { Dataset } from '../graph/dataset.js';
import { messageOf } from '../support/errors.js';
import { type OptionGroup, type Options, settle } from '../support/options.js';
import { type Progress, silent } from '../support/progress.js';
import { titleOf } from '../web/gather-report.js';
import type { ReviewStatus } from '../web/review-api.js';
import { COMPLETE_OPTIONS, type CompleteOptions } from './complete.js';
import { completionJob, stagesOf } from './engine-choice.js';
import { withContext } from './runtime/context.js';
import { warnOfIdleWithModel } from './runtime/idle-options.js';

const SERVING = {
  port: { type: 'integer', min: 0, max: 65_535, default: 0, help: 'Port to listen on; 0 takes any that is free' },
  host: { type: 'text', otherwise: '127.0.0.1', help: 'Address to listen on. The connection is not encrypted' },
  decisions: {
    type: 'file',
    otherwise: "the data's name with .decisions.tsv, in this folder",
    help: 'The table that verdicts are kept in',
  },
} as const satisfies OptionGroup;

export const SERVE_OPTIONS = { ...SERVING, ...COMPLETE_OPTIONS };

export type ServeOptions = Options<typeof SERVE_OPTIONS> & Pick<CompleteOptions, 'model' | 'constraints'>;

export interface ReviewServer {
  /** With its token. */
  url: string;
  /** Settles when the suggestions are there, or cannot be made. */
  ready: Promise<void>;
  close(): Promise<void>;
}

/** Starts the review page and its API. It answers at once, and shows progress while the model is learned. */
export async function serve(
  dataset: Dataset,
  { model, constraints, ...options }: ServeOptions = {},
): Promise<ReviewServer> {
  const { port, host = '127.0.0.1', decisions, ...settings } = settle(SERVE_OPTIONS, options);
  const [{ startServer }, { Review }, { routesOf }] = await Promise.all([
    import('../web/review-server.js'),
    import('./review/review.js'),
    import('./review/routes.js'),
  ]);
  const title = titleOf(dataset);
  const decisionsFile = decisions ?? `${stemOf(title).replace(/[^\p{L}\p{N}_-]+/gu, '-')}.decisions.tsv`;
  const given = model && requireRanking(stagesOf(model, options), 'a review');
  if (model) warnOfIdleWithModel(options);
  checkOutputs([decisionsFile], dataset.content.paths);
  checkNamesFit(decisionsFile, dataset.content.names, 'Name a .csv file with --decisions.');
  const base = options.progress ?? silent;
  const log = await DecisionLog.open(decisionsFile, base);
  const status: ReviewStatus = { title, decisionsFile, version: 0, step: { label: 'Starting', share: 0 } };
  const progress = watched(base, status);
  let begin = (): void => {};
  const review = new Promise<void>((resolve) => (begin = resolve)).then(() =>
    withContext({ ...options, progress }, async (context) => {
      const { dataset: right, onOffers } = corrected(dataset, log.found, base);
      const job = completionJob(
        right,
        { model: given, constraints, decisions: onOffers, isForReview: true },
        settings,
        options,
        context,
      );
      const learned = given
        ? { model: given }
        : await learnDefaultModel(job.target.on, undefined, settings, context, job.target);
      return new Review(dataset, learned.model, await job.finish(learned), log, status, {
        constraints,
        threads: settings.threads,
        progress: base,
      });
    }),
  );
  const routes = review.then(routesOf);
  const ready = routes.then(() => void (status.step = undefined));
  ready.catch((error: unknown) => (status.failure = messageOf(error)));
  try {
    const server = await startServer(host, port, () => status, routes);
    setImmediate(begin);
    return { url: server.url, ready, close: () => server.close().finally(() => log.close()) };
  } catch (error) {
    log.close();
    throw error;
  }
}

function watched(progress: Progress, status: ReviewStatus): Progress {
  return {
    warn: (message) => progress.warn(message),
    start(label, total) {
      const [step, shown] = [progress.start(label, total), (status.step = { label, share: 0 })];
      return {
        advance(amount = 1) {
          shown.share += amount / (total || 1);
          step.advance(amount);
        },
        finish: () => step.finish(),
      };
    },
  };
}
