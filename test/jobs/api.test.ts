import ts from 'typescript';
import { expect, it } from 'vitest';
import * as api from '../../src/index.js';
import { inProject } from '../helpers/environment.js';

// A name may join this list, and none may leave it.
const RELEASED = `InputError audit complete count crossValidate evaluate explain infer learn learnProgram load loadEvidence
  loadModel loadProgram loadRules mine parseRules predict run saveModel saveProgram saveRules split stats tune`;

it('exports the released functions and no others', () => {
  expect(Object.keys(api).sort()).toEqual(RELEASED.split(/\s+/));
});

it('ships declarations that compile once the internal ones are stripped', () => {
  const options = { module: ts.ModuleKind.NodeNext, strict: true, noEmit: true, types: ['node'] };
  const program = ts.createProgram([inProject('dist/index.d.ts')], options);
  const own = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('node_modules'));
  const problems = own.flatMap((file) => program.getSemanticDiagnostics(file));
  expect(own.length).toBeGreaterThan(10);
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
});

it.each([{ redis: 'redis://127.0.0.1:1' }, { resume: true }])(
  'refuses %o for MAP, which is one task',
  async (flags) => {
    const graph = await api.load([{ head: 'a', relation: 'r', tail: 'b' }]);
    await expect(api.infer(graph, api.parseRules('1 r(x,y) => r(y,x)'), flags)).rejects.toThrow(/is one task/);
  },
);
