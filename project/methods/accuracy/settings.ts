import { z } from 'zod';
import { gravitySettings, griddingSettings } from '../../framework/cells/settings.ts';
import { targetSettings } from '../../framework/field/targets.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { integralSettings } from '../../framework/integral/settings.ts';
import { fieldsOf, inGroup, isNone, nameSetting, restated, setting } from '../../framework/settings.ts';
import type { Run } from '../../store/runs.ts';

/** All that decides the cells and their weights. */
const sharedSettings = z.object({
  ...gravitySettings.shape,
  ...integralSettings.shape,
  ...griddingSettings.shape,
});

export const accuracySettings = z.object({
  stokes: nameSetting({
    label: 'Stokes run',
    help: 'Its settings stand for each one here that is left at its default; or none.',
    automatic: 'the last, unless a setting of the data or the integral is given',
    runsOf: 'stokes',
    suggestions: ['none'],
  }),
  cellError: setting(z.number().min(0).max(1000).optional(), {
    label: 'Error of every cell',
    unit: 'mGal',
    help: 'For planning. Without gravity, or with the observations none, cells are laid out all round the targets.',
    automatic: 'each its own',
  }),
  ...gravitySettings.shape,
  ...targetSettings.shape,
  at: restated(targetSettings.shape.at, {
    help: 'A data set. The baselines and covariances between its points are given too.',
  }),
  quantity: setting(z.enum(['height-anomaly', 'geoid-height']).optional(), {
    label: 'Quantity',
    help: 'height-anomaly is the quasigeoid.',
    automatic: "the run's, else height-anomaly",
  }),
  ...inGroup('Baselines', {
    from: nameSetting({
      label: 'Baselines from',
      help: 'The name of one of the points, or a latitude and a longitude in degrees.',
      automatic: 'several targets, and all pairs of points',
    }),
    lengths: nameSetting({
      label: 'Lengths',
      help: 'The lengths of the baselines in the chart, in km, with commas between them.',
      automatic: 'from one cell to the edge of the results',
    }),
    correlation: setting(z.enum(['propagated', 'published']).default('propagated'), {
      label: "Correlation of the cells' part",
      help: 'propagated: through the weights of the integral. published: the quick empirical curve of Najafi and others, made for degree 20 and a cap of 6°.',
    }),
  }),
  ...integralSettings.shape,
  ...griddingSettings.shape,
});

export type AccuracySettings = z.output<typeof accuracySettings>;

/** The settings, completed from a run of `stokes` if one is meant. */
export function withStokesRun(
  inputs: Inputs,
  given: AccuracySettings,
): { settings: AccuracySettings; run: Run | null } {
  const values: Record<string, unknown> = given;
  const fields = fieldsOf(sharedSettings);
  const open = fields.filter(({ name, default: usual }) => values[name] === usual);
  const last =
    open.length === fields.length ? inputs.runs().findLast(({ method }) => method === 'stokes') : undefined;
  const name = given.stokes ?? last?.name;
  if (name === undefined || isNone(name)) return { settings: given, run: null };
  const run = inputs.run(name, 'stokes');
  const today = (list: unknown): string =>
    inputs
      .namesIn(String(list))
      .map((entry) => inputs.nameToday(run, entry))
      .join(',');
  const taken = open
    .filter((field) => run.settings[field.name] !== undefined)
    .map(({ name: key, source }): [string, unknown] => [
      key,
      source ? today(run.settings[key]) : run.settings[key],
    ]);
  const { at, grid, height, quantity } = run.settings;
  const places = (given.at ?? given.grid) === undefined && {
    at: at && today(at),
    grid,
    height: given.height ?? height,
  };
  return {
    run,
    settings: accuracySettings.parse({
      ...given,
      ...Object.fromEntries(taken),
      ...places,
      stokes: run.name,
      quantity: given.quantity ?? (quantity === 'geoid-height' ? quantity : undefined),
    }),
  };
}
