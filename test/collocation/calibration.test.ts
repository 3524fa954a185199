import { expect, it } from 'vitest';
import { tabulateCovariances } from '../../core/collocation/assembly.ts';
import { anomalyVariance } from '../../core/collocation/covariance-model.ts';
import { fitCovariance } from '../../core/collocation/fit.ts';
import { signalsAt } from '../../core/collocation/signals.ts';
import { Collocation } from '../../core/collocation/solution.ts';
import { applyFunctional, FUNCTIONALS } from '../../core/field/functionals.ts';
import { harmonicCount, harmonicIndex } from '../../core/field/harmonics.ts';
import { NORMAL_FIELDS } from '../../core/field/normal-field.ts';
import { synthesisePoints } from '../../core/field/synthesis.ts';
import { seededRandom } from '../../core/numeric/random.ts';
import { executor, scatter, workspace } from '../support/collocation.ts';
import { expectRelative } from '../support/numbers.ts';
import { rms } from '../support/projects.ts';

// The simulated field is a harmonic series with random coefficients, so it owes nothing to the covariance code.
const [R, GM, DEGREE_LIMIT] = [6371000, 3.986e14, 720];
const shape = {
  form: 3,
  b: 4,
  lowDegrees: Float64Array.from({ length: 61 }, (_, n) => (n < 2 ? 0 : 1e-11 * (n / 60) ** 3)),
};
const truth = {
  ...shape,
  depth: 45000,
  scale: 9e-8,
  lowDegrees: shape.lowDegrees.map((variance) => 2 * variance),
};
const random = seededRandom(208);
const harmonics = {
  gm: GM,
  radius: R,
  degree: DEGREE_LIMIT,
  cosine: new Float64Array(harmonicCount(DEGREE_LIMIT)),
  sine: new Float64Array(harmonicCount(DEGREE_LIMIT)),
};
for (let n = 2; n <= DEGREE_LIMIT; n++) {
  const variance =
    truth.lowDegrees[n] ??
    ((truth.scale * (n - 1)) / ((n - 2) * (n + 4))) * (1 - truth.depth / R) ** (2 * n + 4);
  const sigma = (Math.sqrt(variance / (2 * n + 1)) * R * R) / GM / (n - 1);
  for (let m = 0; m <= n; m++)
    [harmonics.cosine[harmonicIndex(n, m)], harmonics.sine[harmonicIndex(n, m)]] = [
      sigma * random.normal(),
      m && sigma * random.normal(),
    ];
}

/** The true values of any functional at these sites. */
function truthAt(sites) {
  const ellipsoid = { semimajorAxis: R, eccentricitySquared: 0 };
  const derivatives = synthesisePoints(workspace, {
    harmonics,
    ellipsoid,
    sites,
    order: 2,
    frame: 'geocentric',
  });
  return (functional) => applyFunctional(functional, derivatives, sites, NORMAL_FIELDS.GRS80, 'geocentric');
}

function observe(functional, sites, sigma) {
  const values = truthAt(sites)(functional).map((value) => value + sigma * random.normal());
  return { signals: signalsAt(functional, sites), values, noise: values.map(() => sigma ** 2) };
}

const centres = Array.from({ length: 40 }, (_, index) => [
  -60 + 30 * (index % 5),
  45 * Math.floor(index / 5),
]);
const regions = centres.map((centre) => [
  observe('anomaly', scatter(random, 80, centre, 4), 2e-5),
  observe('xi', scatter(random, 10, centre, 4), 3e-6),
  observe('eta', scatter(random, 10, centre, 4), 3e-6),
  observe('height-anomaly', scatter(random, 4, centre, 4), 0.05),
]);
const targets = centres.map((centre, index) => {
  const sites = scatter(seededRandom(index), 12, centre, 5, 10000);
  return { sites, truthOf: truthAt(sites) };
});

async function standardisedErrors(model) {
  const envelope = FUNCTIONALS.map((functional) =>
    signalsAt(functional, {
      latitude: Float64Array.of(0, 0.15),
      longitude: new Float64Array(2),
      height: Float64Array.of(0, 10000),
    }),
  );
  const tables = tabulateCovariances(model, envelope, envelope);
  const errors = Object.fromEntries([...FUNCTIONALS, 'left out'].map((name) => [name, []]));
  for (const [index, groups] of regions.entries()) {
    const solution = new Collocation(workspace, executor, tables);
    for (const group of groups) await solution.addStep([group]);
    const { sites, truthOf } = targets[index];
    for (const functional of FUNCTIONALS) {
      const { contributions, sigma } = await solution.predict(signalsAt(functional, sites), {
        withErrors: true,
      });
      errors[functional].push(
        ...truthOf(functional).map(
          (value, row) => contributions.reduce((rest, part) => rest - part[row], value) / sigma[row],
        ),
      );
    }
    const { residuals, sigma } = await solution.crossValidate();
    errors['left out'].push(...residuals.map((residual, row) => residual / sigma[row]));
  }
  return errors;
}

function expectCalibrated(label, errors) {
  const all = FUNCTIONALS.flatMap((functional) => errors[functional]);
  const within = all.filter((error) => Math.abs(error) < 1).length / all.length;
  console.log(
    label,
    Object.entries(errors)
      .map(([name, values]) => `${name} ${rms(values).toFixed(2)}`)
      .join(', '),
    `; ${(100 * within).toFixed(1)} % within 1 σ`,
  );
  // 480 errors of each kind, partly correlated, give their RMS to about 5 %.
  for (const values of Object.values(errors)) expectRelative(rms(values), 1, 0.15);
  expectRelative(within, 0.683, 0.06);
}

it('states errors that are calibrated, under the true covariance', async () => {
  expectCalibrated('True covariance:', await standardisedErrors(truth));
});

it('fits the covariance and the noise, and its errors stay calibrated', async () => {
  const sample = observe('anomaly', scatter(random, 3000, [20, 30], 25), 2e-5);
  const sets = [
    {
      usualSigma: 1e-5,
      samples: [{ ...sample, noise: sample.noise.map(() => NaN), values: sample.values.with(5, 0.01) }],
    },
  ];
  const { model, sigmas } = fitCovariance(workspace, {
    shape,
    sets,
    leastDepth: 100,
    usualFactor: 1,
    greatestFactor: 4,
    held: {},
  });
  console.log(
    'Fitted over true: variance',
    anomalyVariance(model) / anomalyVariance(truth),
    'depth',
    model.depth / truth.depth,
    'noise',
    sigmas[0] / 2e-5,
  );
  expectRelative(anomalyVariance(model), anomalyVariance(truth), 0.25);
  expectRelative(model.depth, truth.depth, 0.15);
  expectRelative(sigmas[0], 2e-5, 0.1);
  expectCalibrated('Fitted covariance:', await standardisedErrors(model));
});

it('holds the parameters that are given', () => {
  const sets = [{ usualSigma: 3e-6, samples: regions[0].slice(1, 3) }];
  const { model, factor, sigmas } = fitCovariance(workspace, {
    shape,
    sets,
    leastDepth: 100,
    usualFactor: 1,
    greatestFactor: 4,
    held: { depth: 9000, variance: 2e-8, factor: 0.5 },
  });
  expect([model.depth, factor, sigmas]).toEqual([9000, 0.5, [null]]);
  expectRelative(anomalyVariance(model), 2e-8, 1e-12);
});
