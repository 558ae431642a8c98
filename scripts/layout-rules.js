// Lint rules for the layout of `src`. The usual plugins pass over imports of types, and those make circles too.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const MOST_FILES = 25;

function importsOf(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => resolve(dirname(file), fileName.replace(/\.js$/, '.ts')))
    .flatMap((target) => [target, `${target}x`].filter((own) => existsSync(own)));
}

const known = new Map();

/** A chain of imports that leads from a file back to it, if there is one. */
export function circleThrough(start, text) {
  const chains = new Map(importsOf(start, text).map((file) => [file, [start, file]]));
  for (const [file, chain] of chains) {
    if (file === start) return chain;
    if (!known.has(file)) known.set(file, importsOf(file, readFileSync(file, 'utf8')));
    for (const next of known.get(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** A rule that looks at a file as a whole. `problemOf` returns a message or nothing. */
function fileRule(problemOf) {
  return {
    create: (context) => ({
      Program(node) {
        const message = problemOf(context);
        if (message) context.report({ node, message });
      },
    }),
  };
}

export function layoutRules(folders) {
  return {
    'no-circle': fileRule(({ filename, sourceCode }) => {
      const circle = circleThrough(filename, sourceCode.text);
      return circle && `These files import each other: ${circle.map((file) => basename(file)).join(' > ')}.`;
    }),
    'known-folder': fileRule(({ filename, cwd }) => {
      const [, folder] = relative(cwd, filename).split(sep);
      if (folder !== 'index.ts' && !folders.includes(folder)) return `Give ${folder} a row in eslint.config.js.`;
      const files = readdirSync(dirname(filename), { withFileTypes: true }).filter((entry) => entry.isFile());
      return files.length > MOST_FILES && `This folder has more than ${MOST_FILES} files. Group some in a subfolder.`;
    }),
  };
}
