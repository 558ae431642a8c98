import { resolve } from 'node:path';
import { load } from '../data/load.js';
import { INPUT } from '../data/options.js';
import { checkOutputs } from '../formats/output.js';
import type { Dataset } from '../graph/dataset.js';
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
  const dataset = await load(operands, { ...pick(INPUT, options), progress });
  checkOutputs(outputs, [...dataset.files.map(({ file }) => file), ...otherInputs]);
  return dataset;
}

/** A command that writes one file or model saves its finished tasks beside it, unless that file is a device. */
export function checkpointOf({ checkpoint, out }: { checkpoint?: string; out?: string }): string | undefined {
  return checkpoint ?? (out === undefined || out.startsWith('/dev/') ? undefined : `${resolve(out)}.checkpoint`);
}
