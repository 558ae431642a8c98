// Compiles src and its kernels into dist and bundles the command and the review page, unless dist is already newer than every source file.
import { spawn } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const stamp = join(root, 'node_modules', '.lacuna-built');
const command = join(root, 'dist', 'cli', 'main.js');
const sources = ['tsconfig.json', 'src', ...readdirSync(join(root, 'src'), { recursive: true }).map((f) => `src/${f}`)];
const newest = Math.max(...sources.map((file) => statSync(join(root, file)).mtimeMs));

function succeeds(compiler, words) {
  const script = createRequire(import.meta.url).resolve(compiler);
  const child = spawn(process.execPath, [script, ...words.split(' ').filter(Boolean)], { cwd: root, stdio: 'inherit' });
  return new Promise((resolve) => child.on('close', (status) => resolve(status === 0)));
}

if (!existsSync(command) || !existsSync(stamp) || statSync(stamp).mtimeMs < newest) {
  rmSync(stamp, { force: true });
  rmSync(join(root, 'dist'), { recursive: true, force: true });
  const compiled = await Promise.all([
    succeeds('typescript/bin/tsc', ''),
    // Warning 112 is about passing a vector to JavaScript, which no kernel does.
    succeeds(
      'assemblyscript/bin/asc.js',
      'src/optimize/kernels/index.ts --outFile dist/optimize/kernels.wasm -O3 --enable simd --runtime stub --importMemory --disableWarning 112',
    ),
  ]);
  if (compiled.includes(false)) process.exit(1);
  const { buildSync } = await import('esbuild');
  buildSync({
    entryPoints: [join(root, 'src/web/browser/main.tsx')],
    outfile: join(root, 'dist/web/review.js'),
    bundle: true,
    minify: true,
    format: 'esm',
  });
  // Loading four hundred modules one by one would take half of a short command's time, and delay every thread.
  const forNode = { bundle: true, platform: 'node', format: 'esm', packages: 'external' };
  buildSync({
    ...forNode,
    entryPoints: [join(root, 'src/cli/main.ts')],
    outdir: join(root, 'dist/cli'),
    splitting: true,
  });
  buildSync({
    ...forNode,
    entryPoints: [join(root, 'src/commands/runtime/thread.ts')],
    outdir: join(root, 'dist/cli'),
  });
  chmodSync(command, 0o755);
  writeFileSync(stamp, '');
}
