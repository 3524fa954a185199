import { z } from 'zod';
import { nameSetting, setting } from '../settings.ts';
import { PARAMETER_HELP, PARAMETER_SUGGESTIONS } from './helmert-parameters.ts';

const group = 'Datum';

export const datumSettings = z.object({
  datum: setting(z.enum(['stations', 'minimum']).optional(), {
    label: 'Datum',
    help: 'stations: by those that are fixed or weighted, or by one longitude. minimum: all are free, and as a whole do not turn about the axis.',
    automatic: 'stations; minimum if its stations or parameters are given',
    group,
  }),
  datumStations: nameSetting({
    label: 'Datum stations',
    help: 'The codes of those that the minimum constraints cover, separated by commas.',
    automatic: 'all',
    group,
  }),
  datumParameters: nameSetting({
    label: 'Datum parameters',
    help: `What the minimum constraints hold besides rz. ${PARAMETER_HELP}`,
    automatic: 'rz, the rotation about the axis',
    suggestions: PARAMETER_SUGGESTIONS,
    group,
  }),
  fixLongitude: nameSetting({
    label: 'Hold the longitude of',
    help: "A station's code.",
    automatic: 'when all stations are free, the one with most passes',
    group,
  }),
});
