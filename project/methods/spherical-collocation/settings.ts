import { z } from 'zod';
import { MOST_SIGNAL_DEGREE } from '../../../core/collocation/spherical/analysis.ts';
import { SIGNAL_RULES } from '../../../core/collocation/spherical/signal-rules.ts';
import { MAXIMUM_DEGREE } from '../../../core/field/harmonics.ts';
import { conversionSettings } from '../../framework/field/conversion.ts';
import { OBSERVATION_SOURCES } from '../../framework/field/observations.ts';
import { conventionSettings } from '../../framework/field/reference.ts';
import { inGroup, nameSetting, setting } from '../../framework/settings.ts';
import { BUILT_IN_MODEL } from '../../reference-data.ts';

/** What a grid of 10′ resolves. A finer one has more nodes than a data set may. */
export const MOST_DEGREE: number = 1080;

const FINEST_SPACING = 180 / MOST_DEGREE;
const SOURCES = OBSERVATION_SOURCES.filter((kind) => kind !== 'deflection');

export const sphericalSettings = z.object({
  observations: nameSetting({
    label: 'Observations',
    help: 'Grids or point sets on whole parallels, separated by commas. A planned mission takes only those named.',
    automatic: 'all of a suitable quantity',
    source: SOURCES,
    isList: true,
  }),
  degree: setting(z.int().min(2).max(MOST_DEGREE).optional(), {
    label: 'Degree',
    help: 'The coefficients are estimated to this degree and order.',
    automatic: 'half the number of values on a parallel',
  }),
  noise: nameSetting({
    label: 'Noise',
    help: 'The error of one value, in mGal, m or E: a number for each data set and then the mission, with commas. An empty entry keeps the stated errors.',
    automatic: 'as stated, else 1 mGal, 0.1 m or 0.01 E',
  }),
  model: nameSetting({
    label: 'Reference model',
    help: 'It is removed from the data, and restored to the coefficients.',
    automatic: 'none',
    source: ['model'],
    suggestions: ['none', BUILT_IN_MODEL],
  }),
  compare: nameSetting({
    label: 'Compare with',
    help: 'A gravity model, degree by degree; or none.',
    automatic: 'the reference, else the last imported',
    source: ['model'],
    suggestions: ['none', BUILT_IN_MODEL],
  }),
  ...inGroup('Data', {
    heights: nameSetting({
      label: 'Heights',
      unit: 'm',
      help: 'Above the ellipsoid, of grids and of points without one: a number for all data sets, or one for each.',
      automatic: '0',
    }),
    means: nameSetting({
      label: 'Block means',
      help: 'The data sets whose values are means over their cells.',
      automatic: 'those that state a block size',
      source: SOURCES,
      isList: true,
    }),
    errorsOnly: setting(z.boolean().default(false), {
      label: 'Errors only',
      help: 'Uses the places and the noise of the data, and not their values.',
    }),
  }),
  ...conversionSettings.pick({ atmosphere: true, checkValues: true }).shape,
  ...inGroup('Planned mission', {
    missionHeight: setting(z.number().min(0).max(40000).optional(), {
      label: 'Orbit height',
      unit: 'km',
      help: 'The orbit is circular, and this is its height above the equator. Giving it plans a mission: the run gives errors alone.',
      automatic: 'no mission',
    }),
    missionQuantity: setting(z.enum(['gradient', 'disturbance', 'anomaly', 'height-anomaly']).optional(), {
      label: 'Measured quantity',
      help: 'gradient is the second derivative along the radius.',
      automatic: 'gradient',
    }),
    spacing: setting(z.number().min(FINEST_SPACING).max(45).optional(), {
      label: 'Spacing',
      unit: '°',
      help: 'The measurements are averaged to a grid with this step.',
      automatic: '1°',
    }),
    inclination: setting(z.number().gt(0).lt(180).optional(), {
      label: 'Inclination',
      unit: '°',
      help: 'It leaves a gap about each pole.',
      automatic: 'from the polar gap',
    }),
    polarGap: setting(z.number().min(0).lt(90).optional(), {
      label: 'Polar gap',
      unit: '°',
      help: 'The radius of the cap without data, in place of the inclination.',
      automatic: 'none',
    }),
    gapNoise: setting(z.number().positive().optional(), {
      label: 'Gravity in the gaps',
      unit: 'mGal',
      help: 'Fills the polar gaps with mean anomalies on the ground that have this noise.',
      automatic: 'none',
    }),
  }),
  ...inGroup('Signal', {
    signal: setting(z.enum(SIGNAL_RULES).default('tscherning-rapp'), {
      label: 'Degree variances',
      help: 'The expected size of the field in each degree.',
    }),
    signalScale: setting(z.number().min(1e-6).max(1000).default(1), {
      label: 'Signal scale',
      help: 'Multiplies the amplitudes of that rule.',
    }),
    signalDegree: setting(z.int().min(2).max(MOST_SIGNAL_DEGREE).optional(), {
      label: 'Highest degree in the data',
      help: 'The data hold nothing above it.',
      automatic: 'what the spacing resolves or no limit, whichever is likelier',
    }),
    modelDegree: setting(z.int().min(2).max(MAXIMUM_DEGREE).optional(), {
      label: "Reference model's degree",
      help: 'It is removed to this degree and order.',
      automatic: 'all of the model',
    }),
    modelErrors: setting(z.enum(['stated', 'signal']).default('stated'), {
      label: "Reference model's errors",
      help: 'stated: the model is weighed against the data by its own errors. signal: they are as large as the field, so the data decide.',
      needs: { setting: 'model' },
    }),
  }),
  ...conventionSettings.omit({ plumbLineCurvature: true }).shape,
});

export type SphericalSettings = z.output<typeof sphericalSettings>;
