import { expect, it } from 'vitest';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { flownSurvey } from '../support/flown-survey.ts';
import { sandbox } from '../support/projects.ts';
import { isFull } from './data.ts';

// Simulated surveys with a known field. The errors of heights are alike over a whole survey, so several are pooled.

const box = sandbox();
const KINDS = [{}, { ties: 0 }, { stations: 400 }, { height: 6000, time: 120, spread: 1 }];
const SURVEYS = isFull ? [...KINDS, ...KINDS, ...KINDS] : KINDS;
const [ALOFT, BELOW] = ['aloft', 'below'].map((at) => ({ at, quantity: 'anomaly' }));
const HEIGHTS = { at: 'below', quantity: 'height-anomaly' };
const atTargets = (method, settings) => (survey) => survey.errorsOf(method, settings);

const CASES = {
  'gravity aloft by collocation': atTargets('collocation', ALOFT),
  'gravity below by the fast solver': atTargets('collocation', { ...BELOW, solver: 'fast' }),
  'gravity below by a spline': atTargets('spline', BELOW),
  'heights by collocation': atTargets('collocation', HEIGHTS),
  'heights by a spline': atTargets('spline', HEIGHTS),
  "heights by Stokes's integral": atTargets('stokes', HEIGHTS),
  offsets: async ({ rows, offsets }) =>
    (await rows('last', 'lines')).map(({ line, offset, sigma }) => ({
      error: offset - offsets.get(line),
      sigma,
    })),
  ...(isFull && {
    'gravity below by collocation': atTargets('collocation', BELOW),
    'gravity aloft by a spline': atTargets('spline', ALOFT),
    'heights by the fast solver': atTargets('collocation', { ...HEIGHTS, solver: 'fast' }),
    'block means': (survey) => survey.cellErrorsOf('grid'),
  }),
};

it('true errors are 0.7 to 1.4 times the stated ones, from flights with offsets and filtered noise', async () => {
  const pooled = Object.fromEntries(Object.keys(CASES).map((name) => [name, []]));
  for (const [index, options] of SURVEYS.entries()) {
    const survey = await flownSurvey(box, 11 + index, options);
    for (const [name, errorsOf] of Object.entries(CASES))
      pooled[name].push(rootMeanSquare(await errorsOf(survey), ({ error, sigma }) => error / sigma));
  }
  for (const [name, ratios] of Object.entries(pooled)) {
    const ratio = rootMeanSquare(ratios);
    process.stdout.write(
      `Flown surveys, ${name}: ${ratio.toFixed(2)} (${ratios.map((one) => one.toFixed(2)).join(', ')})\n`,
    );
    expect.soft(ratio, name).toBeGreaterThan(0.7);
    expect.soft(ratio, name).toBeLessThan(1.4);
  }
});
