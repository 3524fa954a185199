import { range } from 'd3-array';
import { beforeAll, describe, expect, it } from 'vitest';
import { DEGREE, MILLIGAL } from '../../core/earth/constants.ts';
import { applyFunctional } from '../../core/field/functionals.ts';
import { synthesiseGrid } from '../../core/field/grid-synthesis.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { writeIcgem } from '../../core/formats/models/icgem.ts';
import { convolveRows } from '../../core/geoid/convolution.ts';
import { interpolateSmoothly } from '../../core/geoid/lattice.ts';
import { integralFactors } from '../../core/geoid/residual-field.ts';
import { stokesKernel, tabulateStokes } from '../../core/geoid/stokes-kernel.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { rootMeanSquare } from '../../core/numeric/statistics.ts';
import { Workspace } from '../../core/numeric/workspace.ts';
import { sandbox } from '../support/projects.ts';
import {
  budgetProject,
  gravityTable,
  KERNEL,
  layout,
  model,
  nodes,
  PLACES,
  sigma,
  STEP,
} from '../support/error-budget.ts';

const box = sandbox();
const workspace = new Workspace();
const random = seededRandom(42);
const { GRS80 } = NORMAL_FIELDS;
let project;

beforeAll(async () => {
  project = await budgetProject(box);
});

describe('a Monte Carlo run through the integral', () => {
  const TRIALS = 2000;
  /** A standard deviation from 2000 trials is good to 1.6 %, so this is 3.5 σ. */
  const TOLERANCE = 0.055;
  const sites = {
    latitude: Float64Array.from(PLACES, ([latitude]) => latitude * DEGREE),
    longitude: Float64Array.from(PLACES, ([, longitude]) => longitude * DEGREE),
    height: new Float64Array(PLACES.length),
  };
  const choice = { base: 'stokes', modification: 'featherstone', degree: 20, cap: 4 * DEGREE };
  const kernel = tabulateStokes(stokesKernel(workspace, choice, STEP * DEGREE), 'none');
  const factors = integralFactors(layout, 'none');

  function integrate(fields) {
    const integrands = fields.map((values) => ({ values, weighting: 'plain' }));
    return convolveRows(null, { layout, kernel, integrands, firstRow: 0, endRow: layout.rows }).map(
      (sums) => {
        const grid = { ...layout, values: sums.map((sum, node) => sum * factors[node]) };
        return sites.latitude.map((latitude, row) =>
          interpolateSmoothly(grid, latitude, sites.longitude[row]),
        );
      },
    );
  }

  let faults, noises, errors;
  beforeAll(() => {
    const draw = (deviations, unit = 1) => deviations.map((deviation) => unit * deviation * random.normal());
    faults = range(TRIALS).map(() => ({
      ...model,
      cosine: draw(model.errors.cosine),
      sine: draw(model.errors.sine),
    }));
    noises = range(TRIALS).map(() => draw(sigma, MILLIGAL));
    const synthesis = { ellipsoid: GRS80, order: 1, frame: 'geocentric' };
    // A fault of the model is removed from the cells with it, and restored at the points.
    const removed = integrate(
      faults.map((harmonics) =>
        applyFunctional(
          'anomaly',
          synthesiseGrid(workspace, { ...synthesis, harmonics, layout, heights: 0 }),
          nodes,
          GRS80,
          'geocentric',
        ),
      ),
    );
    const ofModel = faults.map((harmonics, trial) =>
      applyFunctional(
        'height-anomaly',
        synthesisePoints(workspace, { ...synthesis, harmonics, sites }),
        sites,
        GRS80,
        'geocentric',
      ).map((value, row) => value - removed[trial][row]),
    );
    const ofCells = integrate(noises);
    errors = {
      model: ofModel,
      cells: ofCells,
      sigma: ofModel.map((own, trial) => own.map((value, row) => value + ofCells[trial][row])),
    };
  });

  it('makes of a trial what stokes makes of that faulty model and those noisy cells', async () => {
    const plus = (key) => model[key].map((value, index) => value + faults[0][key][index]);
    await project.add('faulty.gfc', writeIcgem({ ...model, cosine: plus('cosine'), sine: plus('sine') }, []));
    await project.add('noisy.csv', gravityTable(noises[0]), { as: 'anomaly' });
    await project.run('stokes', {
      ...KERNEL,
      bias: 'none',
      model: 'faulty',
      observations: 'noisy',
      at: 'marks',
    });
    const [spoilt, clean] = [await project.rows('last'), await project.rows('geoid')];
    errors.sigma[0].forEach((error, row) =>
      expect(spoilt[row].value - clean[row].value).toBeCloseTo(error, 4),
    );
  });

  it.each(['model', 'cells', 'sigma'])(
    'gives the propagated column %s, at points and along baselines',
    async (part) => {
      const points = (await project.rows('budget')).slice(0, PLACES.length);
      const baselines = await project.rows('budget', 'baselines');
      expect(baselines).toHaveLength(10);
      const ratios = [
        ...points.map((point, row) => rootMeanSquare(errors[part].map((trial) => trial[row])) / point[part]),
        ...baselines.map(
          (line) =>
            rootMeanSquare(errors[part].map((trial) => trial[line.to[1]] - trial[line.from[1]])) / line[part],
        ),
      ];
      console.log(
        `${part}: simulated over propagated, ${Math.min(...ratios).toFixed(3)} to ${Math.max(...ratios).toFixed(3)}`,
      );
      for (const ratio of ratios) expect(Math.abs(ratio - 1)).toBeLessThan(TOLERANCE);
    },
  );

  it('gives the propagated correlations', async () => {
    for (const { from, to, correlation } of await project.rows('budget', 'covariances')) {
      const [first, second] = [from, to].map((name) => errors.sigma.map((trial) => trial[name[1]]));
      const product = first.reduce((sum, value, trial) => sum + value * second[trial], 0) / TRIALS;
      // A correlation from 2000 trials is good to 0.022.
      expect(Math.abs(product / (rootMeanSquare(first) * rootMeanSquare(second)) - correlation)).toBeLessThan(
        0.08,
      );
    }
  });
});
