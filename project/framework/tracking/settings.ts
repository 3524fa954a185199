import { z } from 'zod';
import { nameSetting, setting } from '../settings.ts';
import { datumSettings } from './datum-settings.ts';
import { forceSettings, troposphereSetting } from './force-settings.ts';
import { statisticsSettings } from './statistics-settings.ts';

// The settings that `orbit` and `layer` share.

export function arcHoursSetting(automatic: string): z.ZodOptional<z.ZodNumber> {
  return setting(z.number().min(0.05).max(744).optional(), {
    label: 'Arc length',
    unit: 'h',
    help: 'Each arc has its own orbit parameters. A pass is never split.',
    automatic,
  });
}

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
  }),
  stations: setting(z.enum(['listed', 'fixed', 'weighted', 'free']).default('listed'), {
    label: 'Stations',
    help: 'listed: each as its status in the table says. The others apply to all stations.',
  }),

  data: nameSetting({
    label: 'Data sets',
    help: 'Passes and orbits to use, separated by commas.',
    automatic: 'all',
    source: ['doppler', 'orbit'],
    isList: true,
    group: 'Observations',
  }),
  stationsFrom: nameSetting({
    label: 'Stations from',
    help: 'A run, such as one of position. Its stations join the imported ones, and replace those of the same code.',
    automatic: 'the imported ones alone',
    source: ['stations'],
    group: 'Observations',
  }),
  satellites: nameSetting({
    label: 'Satellites',
    help: 'Names or numbers, separated by commas.',
    automatic: 'all',
    group: 'Observations',
  }),
  candidates: nameSetting({
    label: 'Candidates',
    help: 'Curves start from the best of these: satellites, or sets of two-line elements.',
    automatic: "a satellite's own elements; all, for unidentified curves",
    source: ['elements'],
    isList: true,
    group: 'Observations',
  }),
  observe: setting(z.enum(['auto', 'doppler', 'positions', 'both']).default('auto'), {
    label: 'Observations',
    help: "auto: a satellite's Doppler passes if it has any, otherwise its positions.",
    group: 'Observations',
  }),
  positionSigma: setting(z.number().positive().default(0.1), {
    label: 'Position error',
    unit: 'm',
    help: 'Of each coordinate of an observed position.',
    group: 'Observations',
  }),
  troposphere: troposphereSetting,
  ionosphere: setting(z.boolean().default(true), {
    label: 'Remove the ionosphere',
    help: 'With the second frequency, where a pass has one.',
    group: 'Observations',
  }),

  orbits: setting(z.enum(['auto', 'adjust', 'hold']).default('auto'), {
    label: 'Orbits',
    help: 'hold: take imported SP3 orbits as they are. auto: do so where the passes span less than a quarter of a revolution.',
    group: 'Parameters',
  }),
  stateSigma: setting(z.number().positive().default(10000), {
    label: 'Starting orbit error',
    unit: 'm',
    help: 'A weak prior on each arc. That of the velocity follows from the orbital period.',
    group: 'Parameters',
  }),
  dragSigma: setting(z.number().min(0).default(5), {
    label: 'Drag coefficient error',
    help: 'Its prior error in each interval; 0 holds it.',
    group: 'Parameters',
  }),
  radiationSigma: setting(z.number().min(0).default(2), {
    label: 'Radiation coefficient error',
    help: 'Its prior error in each arc; 0 holds it.',
    group: 'Parameters',
  }),
  dragHours: setting(z.number().min(0.5).optional(), {
    label: 'Drag interval',
    unit: 'h',
    help: 'Each interval of about this length has its own drag coefficient.',
    automatic: '6 in the precise models, else the whole arc',
    group: 'Parameters',
  }),
  empiricalHours: setting(z.number().min(0).optional(), {
    label: 'Empirical interval',
    unit: 'h',
    help: 'Each has seven constant and once-per-revolution accelerations; 0 for none.',
    automatic: '12 in the precise models; none in the others, or with a layer',
    group: 'Parameters',
  }),
  empiricalSigma: setting(z.number().positive().default(2e-8), {
    label: 'Empirical acceleration error',
    unit: 'm/s²',
    help: 'The prior error of each.',
    group: 'Parameters',
  }),
  manoeuvres: setting(z.enum(['detect', 'listed', 'ignore']).optional(), {
    label: 'Manoeuvres',
    help: 'Arcs end at them. listed: those of imported lists. detect: also those that the residuals show.',
    automatic: 'detect; with a layer, or in an orbit from coarse passes, listed',
    group: 'Parameters',
  }),
  drift: setting(z.boolean().default(false), {
    label: 'Frequency drift',
    help: 'A drift beside the bias of each pass.',
    group: 'Parameters',
  }),
  zenithSigma: setting(z.number().min(0).default(0.2), {
    label: 'Zenith delay error',
    unit: 'm',
    help: 'The prior error of a zenith delay for each pass; 0 for none.',
    group: 'Parameters',
  }),
  stationSigma: setting(z.number().positive().optional(), {
    label: 'Station error',
    unit: 'm',
    help: 'Of each coordinate of a weighted station.',
    automatic: "each station's own sigma",
    group: 'Parameters',
  }),

  ...datumSettings.shape,
  ...forceSettings.shape,
  ...statisticsSettings.shape,

  outlierThreshold: setting(z.number().min(0).default(4), {
    label: 'Outlier threshold',
    help: 'In robust standard deviations, once the fit has settled; 0 keeps every observation.',
    group: 'Solution',
  }),
  serialCorrelation: setting(z.boolean().default(true), {
    label: 'Allow for serial correlation',
    help: 'Smooth residuals count as fewer observations, in the damping and in all errors.',
    group: 'Solution',
  }),
  iterations: setting(z.int().min(1).max(200).default(40), {
    label: 'Most iterations',
    help: 'The run fails if it has not converged by then.',
    group: 'Solution',
  }),
  acceptUnconverged: setting(z.boolean().default(false), {
    label: 'Accept an unconverged result',
    help: 'Keep the last iteration, with a warning.',
    group: 'Solution',
  }),
  keepNormals: setting(z.boolean().default(false), {
    label: 'Keep the normals at any size',
    help: "Each arc's reduced normals are what combine works from. Up to 2 MB of them are always kept.",
    group: 'Solution',
  }),
  outputStep: setting(z.number().min(1).max(3600).default(60), {
    label: 'Output step',
    unit: 's',
    help: 'Between the positions of the fitted orbit.',
    group: 'Solution',
  }),
  compareStations: nameSetting({
    label: 'Compare stations with',
    help: 'Another run; that of a simulation holds the true positions.',
    automatic: 'no comparison',
    source: ['stations'],
    group: 'Solution',
  }),
});

/** Those that concern the stations alone. */
export const networkSettings = adjustmentSettings
  .pick({ stations: true, stationSigma: true })
  .extend(datumSettings.shape);

export type NetworkSettings = z.output<typeof networkSettings>;
export type AdjustmentSettings = z.output<typeof adjustmentSettings>;
