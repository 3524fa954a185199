import { z } from 'zod';
import { nameSetting, restated, setting } from '../../framework/settings.ts';
import { adjustmentSettings } from '../../framework/tracking/settings.ts';

/** In metres. */
export const ELEMENT_SIGMA: number = 1000;

const { data, satellites, minElevation, drift, ionosphere, zenithSigma, outlierThreshold } =
  adjustmentSettings.shape;

export const positionSettings = z.object({
  station: nameSetting({
    label: 'Stations',
    help: 'Their codes, separated by commas. Each is found on its own.',
    automatic: 'all that have passes',
    names: 'observers',
    isList: true,
  }),
  orbit: nameSetting({
    label: 'Orbits',
    help: 'Imported orbits, two-line elements or runs, separated by commas.',
    automatic: "a pass's own states, else an imported orbit, else elements",
    source: ['orbit', 'elements'],
    isList: true,
  }),
  height: setting(z.number().min(-1000).max(30000).optional(), {
    label: 'Hold the height at',
    unit: 'm',
    help: 'Above the ellipsoid. A single pass needs it.',
    automatic: 'adjusted',
  }),
  bias: setting(z.enum(['auto', 'pass', 'receiver']).default('auto'), {
    label: 'Frequency bias',
    help: 'pass: one for each. receiver: one for all passes. auto: one for all, unless the data ask for more.',
  }),
  minElevation,

  data: restated(data, { help: 'Passes to use, separated by commas.', source: ['doppler'] }),
  satellites,
  troposphere: setting(z.enum(['niell', 'none']).default('niell'), {
    label: 'Troposphere',
    help: "niell: Saastamoinen's zenith delay with Niell's mapping.",
    group: 'Observations',
  }),
  ionosphere,

  drift: restated(drift, { help: 'One for each pass. It weakens the position along the track.' }),
  zenithSigma,
  orbitSigma: setting(z.number().min(0).max(1e5).optional(), {
    label: 'Orbit error',
    unit: 'm',
    help: "Of each of the satellite's coordinates. Each pass has its own; 0 holds the orbits.",
    automatic: `${ELEMENT_SIGMA} for two-line elements, else 0`,
    group: 'Parameters',
  }),
  outlierThreshold,
  near: nameSetting({
    label: 'Choose the solution near',
    help: 'Latitude and longitude in degrees, such as 52,4.4. It only chooses between two solutions.',
    automatic: 'the one that fits best',
    group: 'Solution',
  }),
});

export type PositionSettings = z.output<typeof positionSettings>;
