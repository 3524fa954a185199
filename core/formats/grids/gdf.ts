import { InputError } from '../../input-error.ts';
import type { GridFile } from './grid-file.ts';
import { KeyedHeader } from '../keyed-header.ts';
import { gridOfNodes, readNodeLines } from './node-list.ts';
import { checkLastLine, words, type Note } from '../text.ts';
import type { TextFormat } from '../format.ts';

/** The names of ICGEM's functionals (Barthelmes 2013). A Bouguer anomaly, `_bg`, is none of our quantities. */
const FUNCTIONALS: readonly (readonly [RegExp, NonNullable<GridFile['holds']>])[] = [
  [/^geoid$/, 'geoid-height'],
  [/^height_anomaly(?:_ell)?$/, 'height-anomaly'],
  [/^gravity_anomaly(?:_cl|_sa)?$/, 'anomaly'],
  [/^gravity_disturbance(?:_sa)?$/, 'disturbance'],
  [/^gravity_(?:earth|ell)$/, 'gravity'],
  [/^second_r_derivative$/, 'gradient'],
  [/^topography(?:_shm|_grd)?$/, 'terrain'],
];

export function holdingOfFunctional(functional: string): GridFile['holds'] {
  return FUNCTIONALS.find(([pattern]) => pattern.test(words(functional)[0].toLowerCase()))?.[1];
}

function isGdf(lines: readonly string[]): boolean {
  return lines.slice(0, 200).some((line) => /^\s*(?:latlimit_north|number_of_gridpoints)\s/i.test(line));
}

/** A grid from ICGEM's calculation service: longitude, latitude, perhaps a height, and the value. */
export function readGdf(lines: readonly string[], note: Note): GridFile {
  const header = new KeyedHeader(lines, /^\s*(\w+)\s+(\S+)/);
  checkLastLine(lines, () => true);
  const first = lines.find((line, index) => index > header.end && line.trim() !== '') ?? '';
  const width = words(first).length === 4 ? 4 : 3;
  const gap = header.text('gapvalue') ? header.number('gapvalue') : NaN;
  const latitudeColumn = header.text('grid_format')?.startsWith('lat') ? 0 : 1;
  const nodes = readNodeLines(lines, header.end + 1, { width, latitudeColumn, gap });
  header.checkCount('number_of_gridpoints', nodes.values.length);
  const grid = gridOfNodes(nodes);
  if (!grid) throw new InputError('the points of this ICGEM file do not lie on a regular grid.');
  if (width === 4) note('The column of heights was not read.');
  else if (header.text('height_over_ell') && header.number('height_over_ell') !== 0)
    note(`The values are for a height of ${header.number('height_over_ell')} m, which is not kept.`);
  return {
    grids: [grid],
    holds: holdingOfFunctional(header.text('functional') ?? ''),
    unit: header.text('unit'),
  };
}

export const gdf: TextFormat = {
  name: 'ICGEM grid',
  subject: 'Grids',
  extensions: ['gdf'],
  recognises: ({ lines }) => isGdf(lines),
  read: ({ lines }, _, note) => readGdf(lines, note),
};
