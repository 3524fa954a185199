import js from '@eslint/js';
import hooks from 'eslint-plugin-react-hooks';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Imports point one way. `typesOnly` may be imported as types, which vanish in the build. */
function boundary(folder, forbidden, { typesOnly = [], isPure = false } = {}) {
  const patterns = [
    {
      regex: `^(\\.\\./)+(${forbidden.join('|')})/`,
      message: `${folder} must not import from there: see docs/architecture.md.`,
    },
    ...typesOnly.map((regex) => ({
      regex,
      allowTypeImports: true,
      message: `${folder} may import only types from there.`,
    })),
    ...(isPure
      ? [{ regex: '^(node:|better-sqlite3$|piscina$)', message: `${folder} must run without Node.` }]
      : []),
    ...(folder === 'electron' ? [] : [{ regex: '^electron$', message: 'Only electron/ may use Electron.' }]),
  ];
  return {
    files: [`${folder}/**`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** These skip NaN and undefined, so a gap would vanish in them. */
const SKIPPING_REDUCERS = {
  group: ['d3-array'],
  importNamePattern:
    '^(f?(cum)?sum|mean|mode|deviation|variance|extent|count|(median|quantile|min|max|least|greatest)(Index|Sorted)?)$',
  message: 'It skips gaps. Use core/numeric/statistics.ts.',
};

const HOSTS = ['cli', 'electron', 'renderer'];

export default defineConfig(
  { ignores: ['dist', 'release', 'core/numeric/kernels/binary.js'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: ['test/**', '*.ts', '**/*.as.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  {
    ignores: ['core/numeric/statistics.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: [SKIPPING_REDUCERS] }] },
  },
  { files: ['renderer/**'], extends: [hooks.configs.flat.recommended] },
  {
    files: ['core/**', 'presentation/**'],
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'window', 'document'] },
  },
  boundary('core', ['workers', 'presentation', 'project', ...HOSTS], { isPure: true }),
  boundary('presentation', ['workers', 'project', ...HOSTS], { isPure: true }),
  boundary('workers', ['presentation', 'project', ...HOSTS]),
  boundary('project', HOSTS),
  boundary('cli', ['electron', 'renderer']),
  boundary('electron', ['core', 'workers', 'cli', 'renderer']),
  boundary('renderer', ['workers', 'cli'], {
    isPure: true,
    typesOnly: [
      '^(\\.\\./)+(project|electron)/',
      '^(\\.\\./)+core/(?!input-error|numeric/statistics|formats/(?:numbers|angles))',
    ],
  }),
);
