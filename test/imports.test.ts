import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { expect, it } from 'vitest';

// The files need not exist, since these rules ask for no types.
const linter = new ESLint({
  overrideConfig: typescript.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ruleId.endsWith('-imports'),
});

async function brokenRules(filePath, code) {
  const [{ messages }] = await linter.lintText(code, { filePath });
  return messages.map(({ ruleId }) => ruleId);
}

it.each([
  ['project/methods/spline/method.ts', '../collocation/plan.ts'],
  ['project/methods/new/deep/part.ts', '../../../methods/newer/part.ts'],
  ['project/methods/spline/method.ts', '../index.ts'],
  ['project/framework/field/places.ts', '../../methods/stokes/method.ts'],
  ['project/framework/method.ts', '../methods/index.ts'],
  ['cli/main.ts', '../project/methods/orbit/method.ts'],
  ['core/orbit/dynamics.ts', '../tracking/pass.ts'],
  ['core/field/terrain/box.ts', '../../formats/numbers.ts'],
  ['core/new/part.ts', '../earth/time.ts'],
  ['core/repeats/field.ts', '../new/part.ts'],
  ['core/progress.ts', './earth/time.ts'],
])('forbids %s to import %s, in any form', async (file, target) => {
  const forms = ['import { a } from', 'import type { B } from', 'export * from'];
  const code = `${forms.map((form) => `${form} '${target}';`).join('')} await import('${target}');`;
  expect(await brokenRules(file, code)).toEqual(Array(4).fill('plumbline/one-way-imports'));
});

it.each([
  ['project/methods/index.ts', './spline/method.ts'],
  ['project/methods/spline/deep/part.ts', '../method.ts'],
  ['project/methods/spline/method.ts', '../../framework/method.ts'],
  ['cli/main.ts', '../project/methods/index.ts'],
  ['core/tracking/pass.ts', '../orbit/dynamics.ts'],
  ['core/numeric/workspace.ts', '../input-error.ts'],
])('lets %s import %s', async (file, target) => {
  expect(await brokenRules(file, `import { a } from '${target}';`)).toEqual([]);
});

it('keeps core below the project, and forbids the reducers that skip gaps', async () => {
  const rulesOf = (code) => brokenRules('core/earth/time.ts', code);
  expect(await rulesOf("import '../../project/api/application.ts';")).toEqual([
    '@typescript-eslint/no-restricted-imports',
  ]);
  expect(await rulesOf("import { mean, maxIndex, range } from 'd3-array';")).toEqual(
    Array(2).fill('no-restricted-imports'),
  );
});
