import { BlockList, isIP, isIPv6 } from 'node:net';
import { join, resolve } from 'node:path';
import type { Model } from '../completion/model.js';
import type { Decision } from '../completion/review/decisions.js';
import { isUrl } from '../data/http.js';
import { type LoadOptions, readData } from '../data/load.js';
import { INPUT } from '../data/options.js';
import { loadDecisions, loadModel, loadRules } from '../data/saved-files.js';
import { checkNamesFit } from '../formats/fact-writer.js';
import { findModel, modelPaths } from '../formats/models/model-folder.js';
import { checkOutputs, descriptorOf } from '../formats/output.js';
import type { Dataset } from '../graph/dataset.js';
import type { RuleSet } from '../rules/rule.js';
import { InputError } from '../support/errors.js';
import { pick } from '../support/options.js';
import type { Progress } from '../support/progress.js';

/** Loads DATA, and refuses any of `outputs` that is one of its files or of `otherInputs`. */
export async function loadData(
  operands: string[],
  options: object,
  progress: Progress,
  outputs: (string | undefined)[] = [],
  otherInputs: (string | undefined)[] = [],
): Promise<Dataset> {
  checkOutputs(outputs, otherInputs);
  const { dataset } = await readData(operands, {
    ...(await readingOf(operands, options, progress)),
    isForRecords: 'isForRecords' in options,
  });
  checkOutputs(outputs, dataset.content.paths);
  return dataset;
}

/** The options of `load`, with what the environment says about the network. */
export async function readingOf(operands: string[], options: object, progress: Progress): Promise<LoadOptions> {
  const reading = pick(INPUT, options);
  if ([...operands, ...Object.values(reading)].some((value) => typeof value === 'string' && isUrl(value)))
    await useProxy();
  const { LACUNA_SPARQL_USER: user, LACUNA_SPARQL_PASSWORD: password, LACUNA_SPARQL_TOKEN: token } = process.env;
  const databasePassword = process.env.LACUNA_DATABASE_PASSWORD;
  return { ...reading, progress, credentials: { user: user || undefined, password, token, databasePassword } };
}

/** Honours `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`, which Node's own `fetch` does not. */
export async function useProxy(): Promise<void> {
  const { Agent, EnvHttpProxyAgent, setGlobalDispatcher } = await import('undici');
  // undici takes only names and single addresses.
  const ranges = new BlockList();
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv6(address) ? 'ipv6' : 'ipv4');
  for (const [, address, bits] of (process.env.no_proxy ?? process.env.NO_PROXY ?? '').matchAll(
    /([\da-f.:]+)\]?\/(\d+)/gi,
  ))
    if (isIP(address) && Number(bits) <= (isIPv6(address) ? 128 : 32))
      ranges.addSubnet(address, Number(bits), familyOf(address));
  const direct = new Agent();
  try {
    const proxied = new EnvHttpProxyAgent({ proxyTunnel: false }).compose((dispatch) => (request, handler) => {
      const host = new URL(request.origin ?? '').hostname.replace(/^\[|\]$/g, '');
      return isIP(host) && ranges.check(host, familyOf(host))
        ? direct.dispatch(request, handler)
        : dispatch(request, handler);
    });
    setGlobalDispatcher(proxied);
  } catch {
    throw new InputError('HTTPS_PROXY or HTTP_PROXY is not a URL', 'Write http://[USER:PASSWORD@]HOST:PORT.');
  }
}

/** A command that writes one file or model saves its finished tasks beside it, unless that file is a device. */
export function checkpointOf({ checkpoint, out }: { checkpoint?: string; out?: string }): string | undefined {
  return (
    checkpoint ??
    (out === undefined || out.startsWith('/dev/') || descriptorOf(out) !== undefined
      ? undefined
      : `${resolve(out)}.checkpoint`)
  );
}

/** DATA, and the files that some of the options name. */
export async function loadInputs(
  operands: string[],
  options: {
    out?: string;
    model?: string;
    constraints?: string;
    decisions?: string;
    baseline?: string;
    isForRecords?: true;
  },
  progress: Progress,
): Promise<{ dataset: Dataset; model?: Model; constraints?: RuleSet; decisions?: Decision[] }> {
  const model = options.model === undefined ? undefined : await loadModel(options.model, { progress });
  const constraints =
    options.constraints === undefined ? undefined : await loadRules(options.constraints, { progress });
  const decisions = options.decisions === undefined ? undefined : await loadDecisions(options.decisions, { progress });
  const inputs = [
    options.decisions,
    options.baseline,
    options.constraints,
    ...(options.model ? modelPaths(findModel(options.model)) : []),
  ];
  const dataset = await loadData(operands, options, progress, [options.out], inputs);
  checkNamesFit(options.out, dataset.content.names);
  return { dataset, model, constraints, decisions };
}

/** The folder for downloads, where the options or the environment name one. */
export function cacheOf({ cache }: { cache?: string }): string | undefined {
  const { XDG_CACHE_HOME: home, LACUNA_CACHE: own } = process.env;
  return cache ?? (own || (home ? join(home, 'lacuna') : undefined));
}
