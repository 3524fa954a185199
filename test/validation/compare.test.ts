import { expect, it } from 'vitest';
import { projectIn } from '../support/in-process.ts';
import { sandbox } from '../support/projects.ts';
import { data } from './data.ts';

// EGM96 and its grid: NASA and NIMA.
const box = sandbox();

it("finds NGA's offset of 0.53 m between its EGM96 grid and the coefficients, across 180°", async () => {
  const project = projectIn(box, 'pacific');
  await project.importPath(data('gravity/models/EGM96.gfc.gz'));
  await project.importPath(data('gravity/synthesis-reference/egm96_15.gtx.gz'), {
    as: 'geoid-height',
    name: 'nga',
  });
  await project.run('synthesis', {
    quantity: 'geoid-height',
    grid: '30,40,170,190,0.5',
    normalField: 'WGS84',
    degreeZero: false,
  });
  const { summary, settings } = await project.run('compare');
  console.log(`EGM96 less NGA's grid: ${summary.mean.toFixed(4)} ± ${summary.deviation.toFixed(4)} m`);
  expect([settings.second, summary.points]).toEqual(['nga', 21 * 41]);
  expect(summary.mean).toBeCloseTo(0.53, 2);
  expect(summary.deviation).toBeLessThan(0.005);
});
