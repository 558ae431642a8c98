import { requireRanking } from '../../completion/model.js';
import { DecisionLog } from '../../data/decision-log.js';
import type { LoadOptions } from '../../data/load.js';
import { checkNamesFit } from '../../formats/fact-writer.js';
import { checkOutputs } from '../../formats/output.js';
import { stemOf } from '../../formats/tables/table.js';
import type { Dataset } from '../../graph/dataset.js';
import { messageOf } from '../../support/errors.js';
import { type OptionGroup, type Options, settle } from '../../support/options.js';
import { type Progress, silent } from '../../support/progress.js';
import { titleOf } from '../../web/gather-report.js';
import type { ReviewStatus } from '../../web/review-api.js';
import { COMPLETE_OPTIONS, type CompleteOptions } from '../complete.js';
import { stagesOf } from '../engine-choice.js';
import { withContext } from '../runtime/context.js';
import { warnOfIdleWithModel } from '../runtime/idle-options.js';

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

export type ServeOptions = Options<typeof SERVE_OPTIONS> &
  Pick<CompleteOptions, 'model' | 'constraints'> & {
    /** What the dataset was loaded from, and with which options. An export applies the changes to that. By default, its files. */
    source?: string[];
    reading?: LoadOptions;
  };

const KINDS = ['fill', 'repair', 'merge', 'add'] as const;
/** How often the decisions file is looked at for an edit. */
const WATCH_MILLISECONDS = 1000;

export interface ReviewServer {
  /** With its token. */
  url: string;
  /** Settles when the suggestions are there, or cannot be made. */
  ready: Promise<void>;
  close(): Promise<void>;
}

/** Starts the review page and its API. It answers at once, and shows each kind of change as soon as it is found. */
export async function serve(
  dataset: Dataset,
  { model, constraints, source, reading, ...options }: ServeOptions = {},
): Promise<ReviewServer> {
  const { port, host = '127.0.0.1', decisions, ...settings } = settle(SERVE_OPTIONS, options);
  const [{ startServer }, { Review }, { routesOf }, { findChanges }] = await Promise.all([
    import('../../web/review-server.js'),
    import('./review.js'),
    import('./routes.js'),
    import('./engines.js'),
  ]);
  const title = titleOf(dataset);
  const decisionsFile = decisions ?? `${stemOf(title).replace(/[^\p{L}\p{N}_-]+/gu, '-')}.decisions.tsv`;
  const given = model && requireRanking(stagesOf(model, options), 'a review');
  if (model) warnOfIdleWithModel(options);
  checkOutputs([decisionsFile], dataset.content.paths);
  checkNamesFit(decisionsFile, dataset.content.names, 'Name a .csv file with --decisions.');
  const base = options.progress ?? silent;
  const log = await DecisionLog.open(decisionsFile, base);
  const kinds = KINDS.map((kind) => ({ kind, isReady: false, found: 0, open: 0 }));
  const status: ReviewStatus = { title, decisionsFile, version: 0, kinds, step: { label: 'Starting', share: 0 } };
  const progress = watched(base, status);
  let begin = (): void => {};
  const review = new Promise<void>((resolve) => (begin = resolve)).then(
    () =>
      new Review(dataset, log, status, {
        constraints,
        schema: settings.schema,
        threads: settings.threads,
        progress: base,
      }),
  );
  const routes = review.then((own) =>
    routesOf(
      own,
      { source: source ?? dataset.content.paths, reading },
      withContext({ ...options, progress }, (context) => findChanges(own, given, settings, options, context)),
    ),
  );
  const [early, late] = [routes.then(([own]) => own), routes.then(([, own]) => own)];
  const ready = late.then(() => void Object.assign(status, { step: undefined, version: status.version + 1 }));
  for (const own of [early, ready])
    own.catch((error: unknown) => Object.assign(status, { failure: messageOf(error), version: status.version + 1 }));
  const takeInEdits = (): Promise<void> =>
    review.then((own) => own.inTurn(() => Promise.resolve())).catch((error: unknown) => base.warn(messageOf(error)));
  try {
    const server = await startServer(host, port, () => status, [early, late]);
    const watch = setInterval(() => void takeInEdits(), WATCH_MILLISECONDS).unref();
    setImmediate(begin);
    let closed: Promise<void> | undefined;
    const close = (): Promise<void> => {
      clearInterval(watch);
      return (closed ??= server
        .close()
        .then(takeInEdits)
        .finally(() => log.close()));
    };
    return { url: server.url, ready, close };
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
