import { readFileSync } from 'node:fs';

/** A file of the installed package. This module lies two folders deep in the source, the build and the command's bundle alike. */
export function packageFile(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;
}
