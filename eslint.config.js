import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { layoutRules } from './scripts/layout-rules.js';

/** A folder of `src` imports only from the rows above its own. The engines share a row, so they never meet. */
const LAYERS = [
  ['support'],
  ['graph'],
  ['rules', 'records'],
  ['optimize'],
  ['evaluation'],
  ['parallel'],
  ['search'],
  ['ranker', 'mln4kb', 'mln', 'cells', 'matching'],
  ['completion'],
  ['formats'],
  ['data'],
  ['web'],
  ['commands'],
  ['cli'],
];

const layerRules = LAYERS.flatMap((row, depth) =>
  row.map((folder) => {
    const forbidden = LAYERS.slice(depth)
      .flat()
      .filter((other) => other !== folder);
    const pattern = `^(\\.\\.\\x2f)+(${[...forbidden, 'index\\.js'].join('|')})(\\x2f|$)`;
    const message = `${folder} may import only from the layers above it (docs/architecture.md).`;
    return {
      files: [`src/${folder}/**/*.{ts,tsx}`],
      rules: {
        'no-restricted-syntax': [
          'error',
          ...['ImportDeclaration', 'ImportExpression', 'ExportNamedDeclaration', 'ExportAllDeclaration'].map(
            (node) => ({ selector: `${node}[source.value=/${pattern}/]`, message }),
          ),
        ],
      },
    };
  }),
);

export default tseslint.config(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
      // In place of the compiler's `verbatimModuleSyntax`, which would stop it inlining const enums.
      '@typescript-eslint/consistent-type-imports': ['error', { disallowTypeAnnotations: false }],
      '@typescript-eslint/consistent-type-exports': 'error',
    },
  },
  {
    // Inner loops name their limits and offsets in const enums, which the compiler inlines, and count up to them.
    files: ['src/rules/path-walker.ts', 'src/ranker/**/{contributions,firings,pair-scorer,weigher,shortlist}.ts'],
    rules: { '@typescript-eslint/no-unsafe-enum-comparison': 'off' },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/cli/**'],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['exit', 'env', 'stdout', 'stderr', 'argv'].map((property) => ({
          object: 'process',
          property,
          message: 'Library code never prints, exits or reads the environment.',
        })),
      ],
    },
  },
  ...layerRules,
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { layout: { rules: layoutRules(LAYERS.flat()) } },
    rules: { 'layout/no-circle': 'error', 'layout/known-folder': 'error' },
  },
);
