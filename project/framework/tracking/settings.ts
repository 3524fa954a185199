import { z } from 'zod';
import { inGroup, nameSetting, setting } from '../settings.ts';
import { forceSettings, troposphereSetting } from './force-settings.ts';
import { PARAMETER_HELP, PARAMETER_SUGGESTIONS } from './helmert-parameters.ts';
import { USUAL_PASSES } from './usual-passes.ts';

// The settings that `orbit` and `layer` share.

export function arcHoursSetting(automatic: string): z.ZodOptional<z.ZodNumber> {
  return setting(z.number().min(0.05).max(744).optional(), {
    label: 'Arc length',
    unit: 'h',
    help: 'Each arc has its own orbit parameters. A pass is never split.',
    automatic,
  });
}

const datumSettings = inGroup('Datum', {
  datum: setting(z.enum(['stations', 'minimum']).optional(), {
    label: 'Datum',
    help: 'stations: by those that are fixed or weighted, or by one longitude. minimum: all are free, and as a whole do not turn about the axis.',
    automatic: 'stations; minimum if its stations or parameters are given',
  }),
  datumStations: nameSetting({
    label: 'Datum stations',
    help: 'The codes of those that the minimum constraints cover, separated by commas.',
    automatic: 'all',
    names: 'observers',
    isList: true,
  }),
  datumParameters: nameSetting({
    label: 'Datum parameters',
    help: `What the minimum constraints hold besides rz. ${PARAMETER_HELP}`,
    automatic: 'rz, the rotation about the axis',
    suggestions: PARAMETER_SUGGESTIONS,
  }),
  fixLongitude: nameSetting({
    label: 'Hold the longitude of',
    help: "A station's code.",
    automatic: 'when all stations are free, the one with most passes',
    names: 'observers',
  }),
});

export const adjustmentSettings = z.object({
  hours: setting(z.number().positive().optional(), {
    label: 'Span',
    unit: 'h',
    help: "Counted from each satellite's first observation.",
    automatic: 'all the data',
  }),
  minElevation: setting(z.number().min(0).max(89).default(10), {
    label: 'Elevation mask',
    unit: '°',
    help: 'Doppler observations below it are not used.',
    group: 'Observations',
    leadsWith: ['doppler'],
  }),
  stations: setting(z.enum(['listed', 'fixed', 'weighted', 'free']).default('listed'), {
    label: 'Stations',
    help: 'listed: each as its status in the table says. The others apply to all stations.',
    group: 'Datum',
    leadsWith: ['doppler'],
  }),

  ...inGroup('Observations', {
    data: nameSetting({
      label: 'Data sets',
      help: 'Passes and orbits to use, separated by commas.',
      automatic: USUAL_PASSES,
      source: ['doppler', 'orbit'],
      leadsWith: ['doppler', 'orbit'],
      isList: true,
    }),
    stationsFrom: nameSetting({
      label: 'Stations from',
      help: 'A run, such as one of position. Its stations join the imported ones, and replace those of the same code.',
      automatic: 'the imported ones alone',
      source: ['stations'],
    }),
    satellites: nameSetting({
      label: 'Satellites',
      help: 'Names or numbers, separated by commas.',
      automatic: 'all',
      names: 'observed',
      isList: true,
      leadsWith: ['doppler', 'orbit'],
    }),
    candidates: nameSetting({
      label: 'Candidates',
      help: 'Curves start from the best of these: satellites, or sets of two-line elements.',
      automatic: "a satellite's own elements; all, for unidentified curves",
      source: ['elements'],
      names: 'elements',
      isList: true,
    }),
    observe: setting(z.enum(['auto', 'doppler', 'positions', 'both']).default('auto'), {
      label: 'Observations',
      help: "auto: a satellite's Doppler passes if it has any, otherwise its positions.",
    }),
    positionSigma: setting(z.number().positive().default(0.1), {
      label: 'Position error',
      unit: 'm',
      help: 'Of each coordinate of an observed position.',
      needs: { setting: 'observe', value: 'positions' },
    }),
    troposphere: troposphereSetting,
    ionosphere: setting(z.boolean().default(true), {
      label: 'Remove the ionosphere',
      help: 'With the second frequency, where a pass has one.',
      needs: { setting: 'observe', value: 'doppler' },
    }),
  }),

  ...inGroup('Parameters', {
    orbits: setting(z.enum(['auto', 'adjust', 'hold']).default('auto'), {
      label: 'Orbits',
      help: 'hold: take imported SP3 orbits as they are. auto: do so where the passes span less than a quarter of a revolution.',
    }),
    stateSigma: setting(z.number().positive().default(10000), {
      label: 'Starting orbit error',
      unit: 'm',
      help: 'A weak prior on each arc. That of the velocity follows from the orbital period.',
    }),
    dragSigma: setting(z.number().min(0).default(5), {
      label: 'Drag coefficient error',
      help: 'Its prior error in each interval; 0 holds it.',
    }),
    radiationSigma: setting(z.number().min(0).default(2), {
      label: 'Radiation coefficient error',
      help: 'Its prior error in each arc; 0 holds it.',
    }),
    dragHours: setting(z.number().min(0.5).optional(), {
      label: 'Drag interval',
      unit: 'h',
      help: 'Each interval of about this length has its own drag coefficient.',
      automatic: '6 in the precise models, else the whole arc',
    }),
    empiricalHours: setting(z.number().min(0).optional(), {
      label: 'Empirical interval',
      unit: 'h',
      help: 'Each has seven constant and once-per-revolution accelerations; 0 for none.',
      automatic: '12 in the precise models; none in the others, or with a layer',
    }),
    empiricalSigma: setting(z.number().positive().default(2e-8), {
      label: 'Empirical acceleration error',
      unit: 'm/s²',
      help: 'The prior error of each.',
      needs: { setting: 'empiricalHours' },
    }),
    manoeuvres: setting(z.enum(['detect', 'listed', 'ignore']).optional(), {
      label: 'Manoeuvres',
      help: 'Arcs end at them. listed: those of imported lists. detect: also those that the residuals show.',
      automatic: 'detect; with a layer, or in an orbit from coarse passes, listed',
    }),
    drift: setting(z.boolean().default(false), {
      label: 'Frequency drift',
      help: 'A drift beside the bias of each pass.',
    }),
    zenithSigma: setting(z.number().min(0).default(0.2), {
      label: 'Zenith delay error',
      unit: 'm',
      help: 'The prior error of a zenith delay for each pass; 0 for none.',
    }),
    stationSigma: setting(z.number().positive().optional(), {
      label: 'Station error',
      unit: 'm',
      help: 'Of each coordinate of a weighted station.',
      automatic: "each station's own sigma",
    }),
  }),

  ...datumSettings,
  ...forceSettings.shape,

  ...inGroup('Statistics', {
    varianceGroups: setting(z.enum(['satellite', 'station', 'none']).default('satellite'), {
      label: 'Variance components',
      help: 'Each type of observation is weighted by its own noise for each satellite, or Doppler for each station. none: one factor for all tracking.',
    }),
    robust: setting(z.enum(['none', 'huber']).default('none'), {
      label: 'Robust weights',
      help: 'huber: large residuals that editing leaves get less weight.',
    }),
    huberThreshold: setting(z.number().min(1).max(10).default(1.5), {
      label: "Huber's threshold",
      help: 'In robust standard deviations. Beyond it, weights fall as one over the residual.',
      needs: { setting: 'robust' },
    }),
    significance: setting(z.number().min(1e-8).max(0.2).default(0.001), {
      label: 'Significance',
      help: 'The chance that a test fails although nothing is wrong.',
    }),
    power: setting(z.number().min(0.5).max(0.9999).default(0.8), {
      label: 'Power',
      help: 'The chance of finding an error of the smallest detectable size.',
    }),
  }),

  ...inGroup('Solution', {
    outlierThreshold: setting(z.number().min(0).default(4), {
      label: 'Outlier threshold',
      help: 'In robust standard deviations, once the fit has settled; 0 keeps every observation.',
    }),
    serialCorrelation: setting(z.boolean().default(true), {
      label: 'Allow for serial correlation',
      help: 'Smooth residuals count as fewer observations, in the damping and in all errors.',
    }),
    iterations: setting(z.int().min(1).max(200).default(40), {
      label: 'Most iterations',
      help: 'The run fails if it has not converged by then.',
    }),
    acceptUnconverged: setting(z.boolean().default(false), {
      label: 'Accept an unconverged result',
      help: 'Keep the last iteration, with a warning.',
    }),
    keepNormals: setting(z.boolean().default(false), {
      label: 'Keep the normals at any size',
      help: "Each arc's reduced normals are what combine works from. Up to 2 MB of them are always kept.",
    }),
    outputStep: setting(z.number().min(1).max(3600).default(60), {
      label: 'Output step',
      unit: 's',
      help: 'Between the positions of the fitted orbit.',
    }),
    compareStations: nameSetting({
      label: 'Compare stations with',
      help: 'Another run; that of a simulation holds the true positions.',
      automatic: 'no comparison',
      source: ['stations'],
    }),
  }),
});

/** Those that concern the stations alone. */
export const networkSettings = adjustmentSettings
  .pick({ stations: true, stationSigma: true })
  .extend(datumSettings);

export type NetworkSettings = z.output<typeof networkSettings>;
export type AdjustmentSettings = z.output<typeof adjustmentSettings>;
