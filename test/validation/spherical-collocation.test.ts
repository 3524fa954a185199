import { beforeAll, describe, expect, it } from 'vitest';
import { seededRandom } from '../../core/numeric/random.ts';
import { max } from '../../core/numeric/statistics.ts';
import { addGlobalSet } from '../support/global-grids.ts';
import { projectIn } from '../support/in-process.ts';
import { rms, sandbox } from '../support/projects.ts';
import { data, further } from './data.ts';

// EGM96: NASA and NIMA. The grids are simulated from it.
const box = sandbox();

describe.each([[60, 3], ...further([360, 0.5])])(
  'EGM96 to degree %d, from anomalies on the ellipsoid at %d°',
  (degree, step) => {
    const project = projectIn(box, `degree-${degree}`);
    const grid = { model: 'EGM96', degree, step, quantity: 'anomaly' };
    beforeAll(() => project.importPath(data('gravity/models/EGM96.gfc.gz')));

    async function recovered(settings) {
      const { summary, seconds } = await project.run('spherical-collocation', settings);
      const rows = await project.rows('last', 'degrees');
      const shown = rows.filter((row) =>
        [2, 10, 30, 59, 60, 90, 180, 270, 350, 359, 360].includes(row.degree),
      );
      console.log(JSON.stringify(settings), JSON.stringify(summary), `${seconds.toFixed(1)} s`);
      console.table(shown, ['degree', 'model', 'difference', 'sigma']);
      expect(summary).toMatchObject({ degree, signalDegree: degree, used: 2 * degree ** 2 });
      return rows;
    }

    it('comes back from exact values', async () => {
      await addGlobalSet(project, 'exact', grid);
      const rows = await recovered({ observations: 'exact', noise: '0.001' });
      // N parallels cannot part N + 1 zonal degrees. That leaves one combination of the even ones to the prior.
      const [even, odd] = [0, 1].map((parity) =>
        max(
          rows.filter((row) => row.degree % 2 === parity),
          ({ difference, model }) => difference / model,
        ),
      );
      console.log('Largest relative errors of even and odd degrees', even, odd);
      expect(odd).toBeLessThan(1e-6);
      expect(rows.filter(({ difference, sigma }) => difference > 3 * sigma)).toEqual([]);
    });

    it('has the stated errors under 1 mGal of noise', async () => {
      const random = seededRandom(degree);
      await addGlobalSet(project, 'noisy', {
        ...grid,
        change: (row) => ({ ...row, value: row.value + random.normal(), sigma: 1 }),
      });
      const rows = await recovered({ observations: 'noisy' });
      const ratio = rms(rows.map(({ difference, sigma }) => difference / sigma));
      console.log('True over stated errors', ratio);
      expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
    });
  },
);
