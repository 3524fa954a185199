import { withLabels } from '../../presentation/mentions.ts';

/** The wizard's fields, by the options that they set. */
export const FIELD_LABELS = {
  as: 'Contents',
  sheet: 'Sheet',
  name: 'Name',
  band: 'Band or variable',
  crs: 'Coordinate system',
  datumGrid: 'Datum grid',
  sigma: 'Sigma',
  satellite: 'Satellite',
  carrier: 'Carrier (Hz)',
  dateOrder: 'Order of dates',
  dayNumbers: 'Dates such as 43812',
  tideSystem: 'Tide system',
  gm: 'GM (m³/s²)',
  radius: 'Radius (m)',
  encoding: 'Encoding',
} as const;

const PLACES = {
  ...Object.fromEntries(
    Object.entries(FIELD_LABELS).map(([option, label]) => [`import.${option}`, `“${label}”`]),
  ),
  'import.columns': 'above each column',
  'import.units': 'above the column',
};

/** A reader's message, with the wizard's controls for the options that it mentions. */
export const namingControls = (text: string): string => withLabels(text, PLACES);
