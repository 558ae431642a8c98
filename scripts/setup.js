// Makes a fresh clone ready to run: installs the locked dependencies where they are missing or stale, then builds.
import { execSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const installed = new URL('node_modules/.package-lock.json', root);
const locked = new URL('package-lock.json', root);

if (!existsSync(installed) || statSync(installed).mtimeMs + 1000 < statSync(locked).mtimeMs) {
  execSync('npm ci --ignore-scripts --include=dev', { cwd: fileURLToPath(root), stdio: 'inherit' });
}
await import('./build.js');
