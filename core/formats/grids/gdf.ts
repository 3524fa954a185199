import type { GeographicGrid } from '../../field/geographic-grid.ts';
import { InputError } from '../../input-error.ts';
import type { TextFormat } from '../format.ts';
import { KeyedHeader } from '../keyed-header.ts';
import { checkLastLine, words, type Note } from '../text.ts';
import type { GridFile } from './grid-file.ts';
import { gridOfNodes, readNodeLines } from './node-list.ts';
import { statementOf, type Statement } from './quantity-names.ts';

/** A remark may follow the name of one of ICGEM's functionals. */
export function statementOfFunctional(functional: string): Statement | undefined {
  return statementOf(words(functional)[0]);
}

function isGdf(lines: readonly string[]): boolean {
  return lines.slice(0, 200).some((line) => /^\s*(?:latlimit_north|number_of_gridpoints)\s/i.test(line));
}

/** A grid from ICGEM's calculation service: longitude, latitude, perhaps the height above the geoid, and the value. */
function readGdf(lines: readonly string[], note: Note): GridFile {
  const header = new KeyedHeader(lines, /^\s*(\w+)\s+(\S+)/);
  checkLastLine(lines, () => true);
  const first = lines.find((line, index) => index > header.end && line.trim() !== '') ?? '';
  const width = words(first).length === 4 ? 4 : 3;
  const gap = header.text('gapvalue') ? header.number('gapvalue') : NaN;
  const latitudeColumn = header.text('grid_format')?.startsWith('lat') ? 0 : 1;
  const readColumn = (column: number, mark: number): GeographicGrid => {
    const nodes = readNodeLines(lines, header.end + 1, { width, latitudeColumn, column, gap: mark });
    header.checkCount('number_of_gridpoints', nodes.values.length);
    const grid = gridOfNodes(nodes);
    if (!grid) throw new InputError('the points of this ICGEM file do not lie on a regular grid.');
    return grid;
  };
  const heights =
    width === 4
      ? { heights: readColumn(2, NaN).values }
      : header.text('height_over_ell') && { ellipsoidalHeight: header.number('height_over_ell') };
  const [functional = '', body = 'earth', tide] = ['functional', 'body', 'tide_system'].map((key) =>
    header.text(key),
  );
  if (tide) note(`Its tide system is ${tide}.`);
  return {
    grids: [{ ...readColumn(width - 1, gap), ...heights }],
    statement:
      body.toLowerCase() === 'earth'
        ? statementOfFunctional(functional)
        : { label: `${functional} of ${body}`, quantities: [] },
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
