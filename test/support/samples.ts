// Small made-up files in each self-describing format.

const labelled = (content, label) => content.padEnd(60) + label;

export const TLE = `TESTSAT
1 99001U 20001A   20061.25000000  .00000000  00000-0  00000-0 0  999
2 99001  89.9000 120.5000 0010000  45.0000 315.0000 13.70000000    1`
  .split('\n')
  .map((line, index) =>
    index === 0
      ? line
      : line +
        ([...line].reduce((sum, character) => sum + (character === '-' ? 1 : Number(character) || 0), 0) %
          10),
  )
  .join('\n');

export const ICGEM = `A made-up model whose radius is given below.
begin_of_head
modelname              SAMPLE
earth_gravity_constant 0.3986004415D+15
radius                 6378136.3
max_degree             2
tide_system            zero_tide
end_of_head
gfc  0 0 1.0d0     0.0    0.0   0.0
gfct 2 0 -.4841D-03 0.0   1e-12 0.0 20100101
trnd 2 0 1.0e-11   0.0    0.0   0.0
acos 2 0 4.0e-11   0.0    0.0   0.0 1.0
asin 2 0 2.0e-11   0.0    0.0   0.0 0.5
gfc  2 1 0.0       0.0    0.0   0.0
gfc  2 2 2.4e-06 -1.4e-06 2e-12 3e-12
`;

const estimate = (index, type, solution, unit, value) =>
  ` ${String(index).padStart(5)} ${type.padEnd(6)} ABCD  A ${String(solution).padStart(4)} 10:001:00000 ${unit.padEnd(4)} 2 ${value.toExponential(14).padStart(21)} 0.20000E-02`;

export const SINEX = [
  '%=SNX 2.02 XXX 20:001:00000 XXX 00:001:00000 20:001:00000 D 00009 2 X V',
  '+SITE/ID',
  ' ABCD  A 00000S001 D Made-up site, Nowhere    0 00 00.0   0 00 00.0     0.0',
  '-SITE/ID',
  '+SOLUTION/EPOCHS',
  ' ABCD  A    1 D 99:001:00000 12:001:00000 05:001:00000',
  ' ABCD  A    2 D 12:001:00000 00:000:00000 15:001:00000',
  '-SOLUTION/EPOCHS',
  '+SOLUTION/ESTIMATE',
  ...[
    ['STAX', 6378140],
    ['STAY', 10],
    ['STAZ', 20],
  ].map(([type, value], index) => estimate(index + 1, type, 1, 'm', value)),
  ...[
    ['STAX', 6378141],
    ['STAY', 10],
    ['STAZ', 20],
  ].map(([type, value], index) => estimate(index + 4, type, 2, 'm', value)),
  ...[
    ['VELX', 0],
    ['VELY', 0.02],
    ['VELZ', -0.01],
  ].map(([type, value], index) => estimate(index + 7, type, 2, 'm/y', value)),
  '-SOLUTION/ESTIMATE',
  '%ENDSNX',
  '',
].join('\n');

export const FINALS = [1, 2, 3, 4]
  .map(
    (day) =>
      `24 1 ${day} ${60309 + day}.00 ${day < 4 ? 'I' : 'P'}  0.1${day}0000 0.000010  0.200000 0.000010  I 0.0087000 0.0000100  0.1000 0.0100  I     0.300    0.100    -0.100    0.100`,
  )
  .join('\n');

export const C04_2020 = `# YR MM DD HH MJD x y UT1-UTC dX dY xrt yrt LOD
2024   1   1   0  60310.00    0.110000    0.200000   0.0087000    0.000300   -0.000100   0.0 0.0 0.0001
2024   1   2   0  60311.00    0.120000    0.200000   0.0087000    0.000300   -0.000100   0.0 0.0 0.0001
`;

/**
 * One beacon that recedes at a steady `rangeRate` through an ionosphere whose path shortens by `ionosphere` m/s at 2 GHz.
 * The phases follow from first principles: cycles of the receiver's reference less cycles received.
 */
export function dorisRinex({
  rangeRate = 4000,
  ionosphere = 0.02,
  shift = -15,
  receiverOffset = 7.9e-8,
  clockOffset = -4.3,
  slipAt = -1,
} = {}) {
  const c = 299792458;
  const header = [
    labelled('     3.00           O                   D', 'RINEX VERSION / TYPE'),
    labelled('TESTSAT', 'SATELLITE NAME'),
    labelled('2020-001A', 'COSPAR NUMBER'),
    labelled('        1.0000        0.0000       -0.8000', 'APPROX POSITION XYZ'),
    labelled('        1.0000        0.0000        0.1000', 'CENTER OF MASS: XYZ'),
    labelled('D   10  L1  L2  C1  C2  W1  W2   F   P   T   H', 'SYS / # / OBS TYPES'),
    labelled(
      `D01  ABCB MADE UP                       00000S001  3${String(shift).padStart(4)}`,
      'STATION REFERENCE',
    ),
    labelled('', 'END OF HEADER'),
  ];
  const field = (value, flag = ' ') => `${value.toFixed(3).padStart(14)} ${flag}`;
  const records = [0, 3, 10, 13, 20, 23, 30, 33, 40].flatMap((clock) => {
    const elapsed = clock / (1 + receiverOffset);
    const phase = (multiple) => {
      const sent = multiple * 5e6 * (0.75 + (87 * shift) / (5 * 2 ** 26));
      const path = (rangeRate - ionosphere * (543 / multiple) ** 2) * elapsed;
      return 1000 + multiple * 5e6 * 0.75 * clock - sent * (elapsed - path / c);
    };
    const flag = clock === slipAt ? '1' : ' ';
    return [
      `> 2020 03 01 06 00${clock.toFixed(9).padStart(13)}  0  1${(clockOffset + elapsed - clock).toFixed(9).padStart(19)} 0`,
      `D01${field(phase(543), flag)}${field(phase(107), flag)}${field(0)}${field(0)}${field(-120)}`,
      `   ${field(-120)}${field(receiverOffset * 1e11)}${field(990, '0')}${field(15, '0')}${field(50, '1')}`,
    ];
  });
  return `${[...header, ...records].join('\n')}\n`;
}

const madeUpDays = [1, 2, 3].map((date) => ({
  date,
  ap: [1, 2, 3, 4, 5, 6, 7, 8].map((slot) => 10 * date + slot),
}));

export const WEATHER_CSV = [
  'DATE,BSRN,AP1,AP2,AP3,AP4,AP5,AP6,AP7,AP8,F10.7_OBS,F10.7_ADJ,F10.7_DATA_TYPE,F10.7_OBS_CENTER81',
  ...madeUpDays.map(
    ({ date, ap }) => `2020-03-0${date},2545,${ap},7${date}.5,69.0,${date < 3 ? 'OBS' : 'PRD'},80.${date}`,
  ),
  '',
].join('\n');

const weatherLine = ({ date, ap }) =>
  `2020 03 0${date} 2545 ${'1'.padStart(2)}${' 10'.repeat(8)}  80${ap.map((index) => `  ${index}`).join('')}  15 0.5 2  11  69.0 0  69.1  69.2  7${date}.5  80.${date}  79.0`;

export const WEATHER_TEXT = [
  'DATATYPE CssiSpaceWeather',
  'BEGIN OBSERVED',
  ...madeUpDays.slice(0, 2).map(weatherLine),
  'END OBSERVED',
  'BEGIN DAILY_PREDICTED',
  weatherLine(madeUpDays[2]),
  'END DAILY_PREDICTED',
  '',
].join('\n');

export const OCEAN_TIDES = `A made-up tide (unit = 10^-11)
Doodson Darw  l   m    DelC+     DelS+       DelC-     DelS-
 56.554 Sa    2   0  -0.50000   0.10000     0.00000   0.00000
255.555 M2    2   0   1.00000  -9.00000     0.00000   0.00000
255.555 M2    2   1   2.00000   3.00000     4.00000   5.00000
255.555 M2    2   2 -40.00000  45.00000     9.00000   5.00000
255.555 M2    3   0   6.00000  -7.00000     0.00000   0.00000
`;

export const MANOEUVRES = `JASO3 2020 061 10 00 2020 061 10 05     007 0
TESTS 2020 366 23 50 2021 001 00 40     007 0
`;
