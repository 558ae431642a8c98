import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Benchmark } from '../data/catalogue.js';
import { blobId, download } from '../data/download.js';
import { DOWNLOADING } from '../data/options.js';
import { checkOutputs, writeFiles } from '../formats/output.js';
import { InputError } from '../support/errors.js';
import { type Options, settle } from '../support/options.js';
import { silent } from '../support/progress.js';

const GITHUB = 'https://raw.githubusercontent.com';

export function benchmarkFolder({ name }: Benchmark, cache = join(homedir(), '.cache', 'lacuna')): string {
  return join(cache, name);
}

/** Makes sure that the cache holds a benchmark, whole and unchanged. Returns its folder and how many files were fetched. */
export async function getBenchmark(
  benchmark: Benchmark,
  options: Options<typeof DOWNLOADING>,
): Promise<{ folder: string; downloaded: number }> {
  const { cache, mirror = GITHUB } = settle(DOWNLOADING, options);
  if (!/^https?:\/\//.test(mirror) || !URL.canParse(mirror)) {
    throw new InputError(`--mirror cannot be "${mirror}"`, 'Give a URL that starts with http:// or https://.');
  }
  const folder = benchmarkFolder(benchmark, cache);
  let downloaded = 0;
  for (const [name, checksum] of Object.entries(benchmark.files)) {
    // A file whose columns need reordering is kept as it came too, so that its checksum can still be checked.
    const original = join(folder, benchmark.relationFirst ? 'original' : '', name);
    checkOutputs([original], []);
    let content: Buffer | undefined = existsSync(original) ? readFileSync(original) : undefined;
    if (!content || blobId(content) !== checksum) {
      const url = [mirror.replace(/\/+$/, ''), benchmark.repository, benchmark.commit, benchmark.folder, name].join(
        '/',
      );
      content = await download(url, checksum, options.progress ?? silent);
      await writeFiles({ path: original, content });
      downloaded++;
    }
    if (!benchmark.relationFirst) continue;
    await writeFiles({
      path: join(folder, name),
      content: [content.toString().replace(/^(\S+)\t(\S+)\t/gm, '$2\t$1\t')],
    });
  }
  return { folder, downloaded };
}
