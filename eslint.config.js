import js from '@eslint/js';
import typescript from 'typescript-eslint';

// Data flows down this list, so a folder may import only from those before it.
const LAYERS = [
  'compiler/source',
  'compiler/syntax',
  'compiler/ir',
  'compiler/elaborate',
  'compiler/check',
  'compiler/lower',
  'compiler/backends',
  'runtime',
  'bin',
];

function oneWayImports(folder, position) {
  const below = [...LAYERS.slice(position + 1), 'tests'].map((path) => path.split('/').at(-1));
  const patterns = [
    { regex: `^(\\.\\./)+(${below.join('|')})/`, message: `${folder} may not import from a later stage.` },
  ];
  if (folder.startsWith('compiler/')) patterns.push({ regex: '^node:(?!path$)', message: 'The compiler does no I/O.' });
  return { files: [`${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default typescript.config(
  { ignores: ['dist', 'out', '**/generated'] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{compiler,runtime,bin,scripts}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: { console: 'readonly', process: 'readonly' } } },
  ...LAYERS.map(oneWayImports),
);
