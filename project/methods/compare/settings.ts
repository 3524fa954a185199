import { z } from 'zod';
import { OBSERVED_KINDS } from '../../../core/field/field-points.ts';
import { LINE_HELP } from '../../../presentation/profile.ts';
import { HEIGHT_KINDS } from '../../framework/field/observations.ts';
import { nameSetting, setting } from '../../framework/settings.ts';

export const SURFACE_SOURCES = ['grid', 'terrain', ...OBSERVED_KINDS] as const;

export const compareSettings = z.object({
  first: nameSetting({
    label: 'First',
    help: 'A run, a grid or a set of points. NAME:PART takes another of its grids or columns, such as sigma or eta.',
    automatic: 'the last run of the gravity field, else the last grid',
    source: SURFACE_SOURCES,
    offersSurfaces: true,
  }),
  second: nameSetting({
    label: 'Second',
    help: 'It is subtracted from the first. With none, the first is examined alone.',
    automatic: 'the last other run or grid of the same quantity',
    source: SURFACE_SOURCES,
    offersSurfaces: true,
    suggestions: ['none'],
  }),
  control: nameSetting({
    label: 'GNSS/levelling',
    help: 'Each surface is fitted to these points by a bias, a tilt and four parameters; or none.',
    automatic: 'the heights with most points on the surfaces',
    source: HEIGHT_KINDS,
    suggestions: ['none'],
  }),
  profile: nameSetting({
    label: 'Profile along',
    help: `${LINE_HELP} In the window, draw it on a map.`,
    automatic: 'none',
  }),
  nodes: setting(z.enum(['first', 'second']).optional(), {
    label: 'At the nodes of',
    help: 'The other grid is interpolated to these.',
    automatic: 'the coarser',
    group: 'Options',
  }),
  weights: setting(z.enum(['equal', 'stated']).default('equal'), {
    label: 'Weights of the fits',
    help: "stated: by the points' own errors, which suits a surface that is better than they are.",
    group: 'Options',
  }),
});

export type CompareSettings = z.output<typeof compareSettings>;
