import { ESLint } from 'eslint';
import { expect, it } from 'vitest';
import { inProject } from '../helpers/environment.js';

const eslint = new ESLint({ cwd: inProject('') });

it.each([
  ['src/ranker/constants.ts', '../mln/constants.js', 'ranker may import only from the layers above'],
  ['src/graph/direction.ts', '../rules/path-trie.js', 'graph may import only from the layers above'],
  ['src/graph/direction.ts', './graph.js', 'import each other: direction.ts > graph.ts > direction.ts'],
])('the linter refuses %s an import of %s', async (file, target, message) => {
  const [{ messages }] = await eslint.lintText(`export type * from '${target}';\n`, { filePath: inProject(file) });
  expect(messages.map((own) => own.message).join()).toContain(message);
});
