import { z } from 'zod';
import { setting, settingsGroup } from '../settings.ts';

export const lineSettings = settingsGroup('Flight lines and tracks', {
  lineOffsets: setting(z.boolean().optional(), {
    label: 'An offset for each line',
    help: 'The offsets are found from crossovers and from the field between the lines, and removed.',
    automatic: 'yes',
  }),
  noiseTime: setting(z.number().min(0).max(1e5).optional(), {
    label: 'Correlation time',
    unit: 's',
    help: 'Values this far apart along a line have independent noise: about half the length of the filter. Zero keeps every sample.',
    automatic: 'from the crossovers and the smoothness',
  }),
  noiseLength: setting(z.number().min(0).max(1000).optional(), {
    label: 'Correlation length',
    unit: 'km',
    help: 'In place of the correlation time.',
    automatic: 'from the crossovers and the smoothness',
  }),
});

export type LineSettings = z.output<typeof lineSettings>;
