import { dirname, join, relative, sep } from 'node:path';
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

/** Each folder of core/ may import only from those before it. A new folder must be listed to import or be imported. */
const CORE_ORDER = [
  'numeric',
  'earth',
  'field',
  'orbit',
  'tracking',
  'adjustment',
  'positioning',
  'collocation',
  'geoid',
  'systems',
  'formats',
  'repeats',
];

/** Says why one file may not import another, if it may not. Both are given as the parts of their paths. */
function objection(from, to) {
  const [importer, imported] = [from, to].map((parts) => parts.join('/'));
  const METHODS = 'project/methods/';
  if (imported === `${METHODS}index.ts`)
    return (
      /^project\/(methods|framework)\//.test(importer) && 'The list of methods stands above this folder.'
    );
  if (imported.startsWith(METHODS))
    return (
      importer !== `${METHODS}index.ts` &&
      !importer.startsWith(`${METHODS}${to[2]}/`) &&
      'A method keeps its folder to itself. What it shares belongs in project/framework/ or core/.'
    );
  // Any folder may import the few files at the top of core/, so those may import only the first folder.
  if (from[0] !== 'core' || to[0] !== 'core' || to.length === 2 || from[1] === to[1]) return false;
  const rank = from.length === 2 ? 1 : CORE_ORDER.indexOf(from[1]);
  const isBefore = rank > 0 && CORE_ORDER.slice(0, rank).includes(to[1]);
  return !isBefore && `CORE_ORDER in eslint.config.js does not list ${to[1]} before ${from[1]}.`;
}

/** Unlike a pattern on the text of an import, this rule sees where a relative path leads. */
const oneWayImports = {
  create(context) {
    const partsOf = (path) => relative(import.meta.dirname, path).split(sep);
    return {
      '[source.value=/^\\./]'({ source }) {
        const target = join(dirname(context.filename), source.value);
        const message = objection(partsOf(context.filename), partsOf(target));
        if (message) context.report({ node: source, message });
      },
    };
  },
};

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
  { rules: { 'no-restricted-imports': ['error', { patterns: [SKIPPING_REDUCERS] }] } },
  {
    ignores: ['test/**'],
    plugins: { plumbline: { rules: { 'one-way-imports': oneWayImports } } },
    rules: { 'plumbline/one-way-imports': 'error' },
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
