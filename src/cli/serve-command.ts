import { FILES, RUNNING } from '../commands/options.js';
import { serve, SERVE_OPTIONS } from '../commands/review/serve.js';
import { INPUT } from '../data/options.js';
import { pick } from '../support/options.js';
import { command } from './command.js';
import { loadInputs, readingOf } from './inputs.js';

export const serveCommand = command({
  name: 'serve',
  operands: 'DATA',
  summary: 'Review new links, filled cells, repairs and merges in a browser, until interrupted',
  example: 'lacuna serve graph.ttl --decisions decisions.tsv',
  options: {
    model: FILES.optionalModel,
    constraints: RUNNING.constraints,
    settings: FILES.settings,
    ...SERVE_OPTIONS,
    ...INPUT,
  },
  required: [],
  async run(operands, options, progress) {
    const { dataset, model, constraints } = await loadInputs(operands, { ...options, decisions: undefined }, progress);
    const server = await serve(dataset, {
      ...pick(SERVE_OPTIONS, options),
      model,
      constraints,
      progress,
      source: operands,
      reading: await readingOf(operands, options, progress),
    });
    process.stdout.write(`${server.url}\n`);
    const stopped = new Promise((resolve) => ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, resolve)));
    try {
      await Promise.race([
        stopped,
        server.ready
          .then(() =>
            progress.tell?.(
              'Ready: every kind of change has been looked for. Ctrl-C ends the review, and every verdict is kept.',
            ),
          )
          .then(() => stopped),
      ]);
    } finally {
      await server.close();
      // Threads that are still learning would keep the process alive.
      setTimeout(() => process.exit(), 200).unref();
    }
    return { json: { url: server.url }, text: 'The review has ended.' };
  },
});
