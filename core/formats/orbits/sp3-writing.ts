import { DAY } from '../../earth/constants.ts';
import { addSeconds, calendarOf, secondsBetween, type Epoch } from '../../earth/time.ts';
import { InputError } from '../../input-error.ts';
import type { Ephemeris } from '../../orbit/ephemeris.ts';
import { isSp3Code, knownSatellite, satelliteOfCode } from '../../orbit/satellites.ts';

function formatCalendar(epoch: Epoch): string {
  const [year, month, day, hour, minute, second] = calendarOf(epoch, 'TAI', 8);
  return `${year}${[month, day, hour, minute].map((value) => String(value).padStart(3)).join('')}${second.toFixed(8).padStart(12)}`;
}

function assignCodes(ephemerides: readonly Ephemeris[]): string[] {
  const own = ephemerides
    .map(({ satellite, identifier = '' }) =>
      isSp3Code(satellite)
        ? satellite
        : (knownSatellite(satellite)?.sp3 ?? (/^L\d\d$/.test(identifier) ? identifier : null)),
    )
    .map((code, index, all) => (all.indexOf(code) === index ? code : null));
  const spare = Array.from({ length: 100 }, (_, index) => `L${String(99 - index).padStart(2, '0')}`).filter(
    (code) => !satelliteOfCode(code) && !own.includes(code),
  );
  if (own.filter((code) => code === null).length > spare.length)
    throw new InputError(`SP3 has codes for only ${spare.length} more satellites.`);
  return own.map((code) => code ?? spare.shift()!);
}

const GPS_FIRST_DAY = 44244;
/** The characters of a comment in versions c and d. */
const [NARROW_COMMENT, WIDE_COMMENT] = [57, 77];

/** SP3 in TAI: version c, or d where c has too little room. An absent position or velocity is written as zeros. */
export function writeSp3(ephemerides: readonly Ephemeris[], comment: string): string {
  const codes = assignCodes(ephemerides);
  const origin = ephemerides[0].start;
  const indices = ephemerides.map(
    ({ start, times }) =>
      new Map(
        Array.from(times, (time, index) => [Math.round(1e6 * (time + secondsBetween(origin, start))), index]),
      ),
  );
  const instants = [...new Set(indices.flatMap((index) => [...index.keys()]))].sort((a, b) => a - b);
  if (instants.length === 0)
    throw new InputError('The orbit is shorter than one output step, so there is nothing to write.');
  const first = addSeconds(origin, instants[0] / 1e6);
  const step = instants
    .slice(1)
    .reduce((shortest, instant, index) => Math.min(shortest, (instant - instants[index]) / 1e6), 99999);
  const hasVelocities = ephemerides.some(({ velocities }) => velocities);
  const week = Math.floor((first.day - GPS_FIRST_DAY) / 7);
  const weekSeconds = (first.day - GPS_FIRST_DAY - 7 * week) * DAY + first.seconds;
  const listLines = Math.max(5, Math.ceil(codes.length / 17));
  const comments = [
    comment.slice(0, NARROW_COMMENT),
    ...codes.flatMap((code, index) =>
      code === ephemerides[index].satellite && !satelliteOfCode(code)
        ? []
        : [`${code} = ${ephemerides[index].satellite}`],
    ),
  ];
  while (comments.length < 4) comments.push('');
  const isLarge =
    listLines > 5 || comments.length > 4 || comments.some(({ length }) => length > NARROW_COMMENT);
  const systems = new Set(codes.map((code) => code[0]));
  const twice = (line: string): string[] => [line, line];

  const lines = [
    `#${isLarge ? 'd' : 'c'}${hasVelocities ? 'V' : 'P'}${formatCalendar(first)}${String(instants.length).padStart(8)} ORBIT ITRF  FIT PLMB`,
    `##${String(week).padStart(5)}${weekSeconds.toFixed(8).padStart(16)}${step.toFixed(8).padStart(15)} ${first.day}${(first.seconds / DAY).toFixed(13).padStart(16)}`,
    ...Array.from(
      { length: listLines },
      (_, line) =>
        `+  ${line === 0 ? String(codes.length).padStart(3) : '   '}   ${Array.from({ length: 17 }, (_, place) => codes[17 * line + place] ?? '  0').join('')}`,
    ),
    ...Array.from({ length: listLines }, () => `++       ${'  0'.repeat(17)}`),
    `%c ${systems.size > 1 ? 'M' : codes[0][0]}  cc TAI ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc`,
    '%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc',
    ...twice('%f  0.0000000  0.000000000  0.00000000000  0.000000000000000'),
    ...twice('%i    0    0    0    0      0      0      0      0         0'),
    ...comments.map((text) => `/* ${text.replace(/\s+/g, ' ').slice(0, WIDE_COMMENT)}`),
  ];
  const record = (
    label: string,
    values: Float64Array | null,
    index: number | undefined,
    unit: number,
  ): string =>
    `${label}${[0, 1, 2].map((axis) => (!values || index === undefined ? 0 : values[3 * index + axis] / unit).toFixed(6).padStart(14)).join('')} 999999.999999`;
  const flagged = ephemerides.map(
    ({ manoeuvres = [] }) =>
      new Set(manoeuvres.map(({ end }) => Math.round(1e6 * secondsBetween(origin, end)))),
  );
  for (const instant of instants) {
    lines.push(`*  ${formatCalendar(addSeconds(origin, instant / 1e6))}`);
    ephemerides.forEach(({ positions, velocities }, satellite) => {
      const index = indices[satellite].get(instant);
      const flags = flagged[satellite].has(instant) ? 'M'.padStart(19) : '';
      lines.push(record(`P${codes[satellite]}`, positions, index, 1000) + flags);
      if (hasVelocities) lines.push(record(`V${codes[satellite]}`, velocities, index, 0.1));
    });
  }
  return `${lines.join('\n')}\nEOF\n`;
}
