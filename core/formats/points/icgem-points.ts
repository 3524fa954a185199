import type { ObservedKind, PointKind } from '../../field/field-points.ts';
import { InputError, listSome, mention } from '../../input-error.ts';
import type { FileReading, ReadOptions, TextFile, TextFormat } from '../format.ts';
import { KeyedHeader } from '../keyed-header.ts';
import { words, type Note } from '../text.ts';
import { readRows } from './rewritten-rows.ts';

// What ICGEM's calculation service gives for a user's own points. Its header numbers and names the columns.

const DESCRIPTION = /^\s*(\d+)\s+([a-z]\w+)[^[]*(?:\[(.*?)\])?/i;
const PLACE: Readonly<Record<string, string>> = {
  identifier: 'id',
  longitude: 'lon',
  latitude: 'lat',
  h_over_ell: 'ellipsoidal-height',
  h_over_geoid: 'height',
};
/** The functionals that give each kind, the best first. */
const FUNCTIONALS: readonly (readonly [ObservedKind, ...string[]])[] = [
  ['height-anomaly', 'height_anomaly'],
  ['height-anomaly', 'height_anomaly_ell'],
  ['geoid-height', 'geoid'],
  ['anomaly', 'gravity_anomaly'],
  ['anomaly', 'gravity_anomaly_cl'],
  ['anomaly', 'gravity_anomaly_sa'],
  ['disturbance', 'gravity_disturbance'],
  ['disturbance', 'gravity_disturbance_sa'],
  ['gravity', 'gravity'],
  ['gravity', 'gravity_earth'],
  ['gravity', 'gravity_ell'],
  ['gradient', 'second_r_derivative'],
  ['deflection', 'vertical_deflection_ns', 'vertical_deflection_ew'],
];
/** These are computed at height zero, whatever the point's own. */
const AT_ZERO = /_(?:ell|sa|cl)$/;

function chooseFunctionals(names: readonly string[], { as }: ReadOptions): readonly [PointKind, ...string[]] {
  const offered = FUNCTIONALS.filter(([, ...needed]) => needed.every((name) => names.includes(name)));
  const kinds = [...new Set(offered.map(([kind]) => kind))];
  const chosen = as ? offered.find(([kind]) => kind === as) : kinds.length === 1 ? offered[0] : undefined;
  if (as === 'points') return [as];
  if (chosen) return chosen;
  throw new InputError(
    `it holds ${listSome(names.filter((name) => !(name in PLACE)))}. Import it as ${[...kinds, 'points'].join(' or ')} (${mention('import.as')}).`,
  );
}

function readIcgemPoints({ lines }: TextFile, options: ReadOptions, note: Note): FileReading {
  const header = new KeyedHeader(lines, /^\s*([a-z]\w+)\s+(.*?)\s*$/i);
  const described = lines.slice(0, header.end).flatMap((line) => {
    const [, , name, unit] = DESCRIPTION.exec(line) ?? [];
    return name ? [{ name, unit }] : [];
  });
  const [kind, ...functionals] = chooseFunctionals(
    described.map(({ name }) => name),
    options,
  );
  const isAtZero = AT_ZERO.test(functionals[0] ?? '');
  const columns = described.map(({ name, unit }) => {
    const role = functionals.includes(name)
      ? kind === 'deflection'
        ? ['xi', 'eta'][functionals.indexOf(name)]
        : 'value'
      : PLACE[name];
    if (!role || (isAtZero && role.endsWith('height'))) return 'skip';
    return unit ? `${role} (${unit})` : role;
  });
  const rows = lines.map((line, index) =>
    index > header.end && line.trim() !== '' ? [...words(line), ...(isAtZero ? ['0'] : [])] : null,
  );
  if (header.text('number_of_points')) header.checkCount('number_of_points', rows.filter(Boolean).length);
  if (functionals.length > 0)
    note(
      `The values are ${functionals.join(' and ')} of the model ${header.text('modelname')}${isAtZero ? ' at height zero' : ''}, with the normal field ${header.text('refsysname')}.`,
    );
  return readRows(rows, [...columns, ...(isAtZero ? ['height'] : [])], kind, options, note);
}

export const icgemPoints: TextFormat = {
  name: 'ICGEM points',
  subject: 'Points',
  extensions: [],
  takes: ['skipBad'],
  recognises: ({ lines }) =>
    lines.slice(0, 200).some((line) => /^\s*\d\s+l\w+itude\s+\(from input\)/.test(line)),
  read: readIcgemPoints,
};
