import { readFile } from './any-file.ts';

// Simulated orbit files, made without Plumbline's writers. Times are seconds from 2021-03-15 12:00.

const RADIAN = Math.PI / 180;
export const clockAt = (time) => new Date(Date.UTC(2021, 2, 15, 12, 0, time)).toISOString().slice(0, 19);

/** A circular orbit in km, whose node and phase drift with J2. `isInertial` leaves out the Earth's rotation. */
export function circle({ radius = 7000, inclination = 60, node = 40, phase = 10, isInertial = false } = {}) {
  const motion = Math.sqrt(398600.4418 / radius ** 3);
  const [cosine, sine] = [Math.cos(inclination * RADIAN), Math.sin(inclination * RADIAN)];
  const drift = 1.5 * 1.0826e-3 * (6378 / radius) ** 2 * motion;
  return (time) => {
    const angle = phase * RADIAN + (motion + drift * (4 * cosine ** 2 - 1)) * time;
    const turn = node * RADIAN - (drift * cosine + (isInertial ? 0 : 7.292115e-5)) * time;
    const [x, y] = [radius * Math.cos(angle), radius * Math.sin(angle)];
    return [
      x * Math.cos(turn) - y * cosine * Math.sin(turn),
      x * Math.sin(turn) + y * cosine * Math.cos(turn),
      y * sine,
    ];
  };
}

export const slopeOf = (track, time) =>
  track(time + 0.5).map((value, axis) => value - track(time - 0.5)[axis]);

/** `speedUnit` is in km/s. */
export function sp3Text({
  code = 'L61',
  label = 'ITRF',
  system = 'UTC',
  comment = '',
  from = 0,
  count = 21,
  step = 60,
  speedUnit = 0,
  ...orbit
} = {}) {
  const track = circle(orbit);
  const record = (kind, values) =>
    `${kind}${code}${values.map((value) => value.toFixed(6).padStart(14)).join('')} 999999.999999`;
  const records = Array.from({ length: count }, (_, row) => from + row * step).flatMap((time) => [
    `*  ${clockAt(time).split(/\D/).map(Number).join(' ')}.00000000`,
    record('P', track(time)),
    ...(speedUnit
      ? [
          record(
            'V',
            slopeOf(track, time).map((value) => value / speedUnit),
          ),
        ]
      : []),
  ]);
  return [
    `#cP2021  3 15 12  0  0.00000000${String(count).padStart(8)} ORBIT ${label.padEnd(5)} FIT TEST`,
    `%c L  cc ${system.padEnd(3)} ccc`,
    `/* ${comment}`,
    ...records,
    'EOF\n',
  ].join('\n');
}

export const keywordText = (values) =>
  Object.entries(values)
    .map(([keyword, value]) => `${keyword} = ${value}\n`)
    .join('');
export const xmlText = (values) =>
  Object.entries(values)
    .map(([keyword, value]) => `<${keyword}>${value}</${keyword}>\n`)
    .join('');

export const OEM_METADATA = {
  OBJECT_NAME: 'CUBE',
  CENTER_NAME: 'EARTH',
  REF_FRAME: 'ITRF',
  TIME_SYSTEM: 'UTC',
};

/** Each segment is its metadata and its lines. */
export const oemText = (...segments) =>
  `CCSDS_OEM_VERS = 2.0\n${segments.map(([metadata, lines]) => `META_START\n${keywordText({ ...OEM_METADATA, ...metadata })}META_STOP\n${lines.join('\n')}\n`).join('')}`;

export function stateLines({ from = 0, ...orbit } = {}) {
  const track = circle(orbit);
  return Array.from({ length: 11 }, (_, row) => from + 60 * row).map((time) =>
    [clockAt(time), ...track(time), ...slopeOf(track, time)].join(' '),
  );
}

export const OMM = {
  OBJECT_NAME: 'CUBE 7',
  OBJECT_ID: '2021-900C',
  EPOCH: '2021-03-15T12:00:00.000000',
  MEAN_MOTION: 15.123456789,
  ECCENTRICITY: 0.00123456789,
  INCLINATION: 97.512345678,
  RA_OF_ASC_NODE: 120.123456789,
  ARG_OF_PERICENTER: 80.123456789,
  MEAN_ANOMALY: 10.123456789,
  EPHEMERIS_TYPE: 0,
  NORAD_CAT_ID: 123456789,
  BSTAR: 0.000123456789,
};

export function read(text, options = {}) {
  const { contents, notes } = readFile(Buffer.from(text), options);
  return { records: contents.records, first: contents.records[0], notes: notes.join('\n') };
}
