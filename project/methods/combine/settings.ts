import { z } from 'zod';
import { solutionSettings } from '../../framework/layer/solution.ts';
import { nameSetting, setting } from '../../framework/settings.ts';
import { adjustmentSettings, networkSettings } from '../../framework/tracking/settings.ts';

export const combineSettings = z.object({
  runs: nameSetting({
    label: 'Runs',
    help: 'Orbit and layer runs that kept their normals, separated by commas. Their arcs are numbered in this order.',
    automatic: 'the newest with normals',
    source: ['normals'],
    isList: true,
  }),
  drop: nameSetting({
    label: 'Drop',
    help: 'Arcs by number or range, satellites or runs, separated by commas: 3, 7-9, Jason-1.',
    automatic: 'those whose observations another run holds too',
  }),
  weights: nameSetting({
    label: 'Weights',
    help: 'Factors on the weights of arcs, named as for dropping: 3=0.5, Jason-1=2.',
    automatic: '1 for every arc',
  }),
  ...networkSettings.shape,
  compareStations: adjustmentSettings.shape.compareStations,
  model: nameSetting({
    label: 'Reference model',
    help: 'The field to which the layer adds. Name it if it has been renamed since the runs.',
    automatic: 'that of the runs',
    source: ['model'],
    group: 'Layer',
  }),
  degree: setting(z.int().min(0).optional(), {
    label: 'Reference degree',
    help: 'Of that field. The normals hold for no other.',
    automatic: 'that of the runs',
    group: 'Layer',
  }),
  ...solutionSettings.shape,
  varianceComponents: setting(z.boolean().default(true), {
    label: 'Estimate variance components',
    help: 'Again, from the combined solution. Otherwise each arc keeps the weight that its run gave it.',
    group: 'Statistics',
  }),
  significance: adjustmentSettings.shape.significance,
});

export type CombineSettings = z.output<typeof combineSettings>;
