import type { NADGrid } from 'proj4/dist/lib/nadgrid.js';
import { DEGREE } from '../../earth/constants.ts';
import { InputError } from '../../input-error.ts';
import type { DatumGrid, Library, UsableShift } from '../../systems/datum-shift.ts';
import type { BinaryFile } from '../format.ts';
import { opensWith, unlessDamaged } from './binary.ts';

/** The library keeps its grids by key. An import has one. */
const KEY = 'datum-grid';
const GRS80_AXIS = 6378137;

async function load(bytes: Uint8Array, library: Library): Promise<NADGrid> {
  const { buffer } = new Uint8Array(bytes);
  if (opensWith(bytes, 'NUM_OREC')) return library.nadgrid(KEY, buffer);
  const unknown = new InputError(
    "it is neither an NTv2 grid nor one of PROJ's GeoTIFF grids of horizontal offsets.",
  );
  if (!opensWith(bytes, 'II') && !opensWith(bytes, 'MM')) throw unknown;
  const tiff = await (await import('./tiff-tags.ts')).fromArrayBuffer(buffer);
  const image = await tiff.getImage();
  // Asked all at once, the library answers only the first.
  const whole = await image.getGDALMetadata(null);
  const first = await image.getGDALMetadata(0);
  const second = await image.getGDALMetadata(1);
  // The library takes the offsets for seconds northwards and eastwards at the tie point, whatever the file says.
  const isUsual =
    whole?.TYPE === 'HORIZONTAL_OFFSET' &&
    image.getGeoKeys()?.GTRasterTypeGeoKey === 2 &&
    (first?.DESCRIPTION ?? 'latitude_offset') === 'latitude_offset' &&
    (second?.UNITTYPE ?? 'arc-second') === 'arc-second' &&
    second?.positive_value !== 'west' &&
    !(first?.SCALE ?? first?.OFFSET);
  if (!isUsual) throw unknown;
  return library.nadgrid(KEY, tiff).ready;
}

/** A grid that shifts an old datum to a geocentric one. */
export async function readDatumGrid({ name, bytes }: BinaryFile, library: Library): Promise<DatumGrid> {
  const { header, subgrids } = await unlessDamaged('datum grid', () => load(bytes, library));
  const { fromSemiMajorAxis, toSemiMajorAxis = GRS80_AXIS, shiftType = 'SECONDS' } = header;
  if (Math.abs(toSemiMajorAxis - GRS80_AXIS) > 1 || shiftType !== 'SECONDS')
    throw new InputError('it does not shift by seconds to a datum on GRS80 or WGS 84.');
  // The library takes the first part that holds a place, which must be the finest.
  subgrids.sort((first, second) => first.del[0] - second.del[0]);
  // It counts longitudes westwards, and on the very edge it fails and prints a complaint.
  const shifts = subgrids.map(({ ll, del, lim }): UsableShift => {
    const [[east, west], [south, north]] = [0, 1].map((axis) =>
      [0.1, lim[axis] - 1.1].map((node) => (ll[axis] + node * del[axis]) / DEGREE),
    );
    return { name, area: [name, south, north, -west, -east], terms: `+nadgrids=${KEY}` };
  });
  return { name, semimajorAxis: fromSemiMajorAxis, shifts };
}
