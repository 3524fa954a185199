// Simulated observations in bulk. They have the shape of real ones, and no physics.
import { range } from 'd3-array';
import { writeFileSync } from 'node:fs';
import { epochOfStamp, formatEpoch, stampOf } from '../core/earth/time.ts';
import type { Figure } from '../presentation/figures.ts';
import { instant, quantity, tabulate, text, whole } from '../presentation/table.ts';
import { VERSION } from '../project/installation.ts';
import { inTransaction, type Project } from '../project/store/project-file.ts';
import { insertRun } from '../project/store/runs.ts';

const PASS_SAMPLES = 50;
const START = stampOf({ day: 60_000, seconds: 0 });

const FIGURES: Figure[] = [
  ...['time', 'elevation', 'station'].map((x): Figure => ({
    kind: 'scatter',
    title: `Residuals by ${x}`,
    table: 'residuals',
    x,
    y: ['residual'],
  })),
  { kind: 'scatter', title: 'RMS by pass', table: 'passes', x: 'pass', y: ['rms'] },
  { kind: 'histogram', title: 'Histogram', table: 'residuals', x: 'residual' },
  { kind: 'sky', title: 'Sky plot', table: 'residuals', value: 'residual' },
];

/** From 0 to 1, and the same every time. */
const scatter = (row: number, channel: number): number =>
  Math.abs(Math.sin(row * 12.9898 + channel * 78.233) * 43758.5453) % 1;
const passOf = (row: number): number => Math.floor(row / PASS_SAMPLES);
/** From -1 at the start of its pass to 1 at the end. */
const phaseOf = (row: number): number => (2 * (row % PASS_SAMPLES)) / (PASS_SAMPLES - 1) - 1;
const stationOf = (row: number): string => `S${String(passOf(row) % 50).padStart(2, '0')}`;
const timeOf = (row: number): number => START + 120 * passOf(row) + 10 * (row % PASS_SAMPLES);

function pointLine(row: number): string {
  const [latitude, longitude] = [40 + 10 * scatter(row, 0), 20 * scatter(row, 1)];
  const anomaly = 40 * Math.sin(latitude) * Math.cos(longitude) + 4 * scatter(row, 2);
  return `P${row},${latitude.toFixed(6)},${longitude.toFixed(6)},${(900 * scatter(row, 3)).toFixed(2)},${anomaly.toFixed(3)},1`;
}

function sampleLine(row: number): string {
  const rate = 6000 * Math.tanh(2 * phaseOf(row)) + scatter(row, 0);
  return `${stationOf(row)},SIM,${formatEpoch(epochOfStamp(timeOf(row)))},${rate.toFixed(4)},0.001`;
}

export function writeObservations(path: string, kind: 'anomaly' | 'doppler', rows: number): void {
  const [header, line] =
    kind === 'anomaly'
      ? ['id,lat,lon,height,value,sigma', pointLine]
      : ['station,satellite,time,range-rate,sigma', sampleLine];
  writeFileSync(path, `${header}\n${range(rows).map(line).join('\n')}\n`);
}

/** A run with the residual tab of an orbit adjustment, stored without computing one. */
export function storeResiduals(project: Project, name: string, rows: number): void {
  const speed = { display: { unit: 'mm/s', factor: 1000 }, decimals: 3 };
  const isRejected = (row: number): boolean => scatter(row, 4) < 0.005;
  const noise = (row: number): number => 2e-3 * (scatter(row, 0) + scatter(row, 1) + scatter(row, 2) - 1.5);
  const residuals = tabulate<number>('residuals', 'Doppler residuals', range(rows), [
    instant('time', 'Time', timeOf),
    text('satellite', 'Satellite', () => 'SIM'),
    text('station', 'Station', stationOf),
    whole('pass', 'Pass', (row) => passOf(row) + 1),
    quantity(
      'elevation',
      'Elevation',
      '°',
      (row) => 10 + 80 * scatter(passOf(row), 3) * (1 - phaseOf(row) ** 2),
    ),
    quantity(
      'azimuth',
      'Azimuth',
      '°',
      (row) => (360 * scatter(passOf(row), 5) + 80 * (1 + phaseOf(row))) % 360,
    ),
    quantity('residual', 'Residual', 'm/s', (row) => noise(row) + (isRejected(row) ? 0.006 : 0), speed),
    quantity('sigma', 'Stated σ', 'm/s', () => 0.001, speed),
    text('status', 'Status', (row) => (isRejected(row) ? 'rejected' : 'used')),
  ]);
  const passes = tabulate<number>('passes', 'Passes', range(0, rows, PASS_SAMPLES), [
    whole('pass', 'Pass', (row) => passOf(row) + 1),
    text('station', 'Station', stationOf),
    quantity('rms', 'RMS', 'm/s', (row) => 0.001 + noise(row) / 10, speed),
  ]);
  const run = {
    name,
    method: 'orbit',
    version: VERSION,
    finished: new Date().toISOString(),
    seconds: 0,
    simulated: true,
    settings: {},
    asked: {},
    described: {},
    original: null,
    inputs: [],
    summary: {},
    warnings: [],
    headline: [{ label: 'Residuals', value: rows.toLocaleString('en-US') }],
    conventions: [],
    sections: [
      { title: 'Residuals', text: 'Simulated.', figures: FIGURES, tables: [], longTables: ['residuals'] },
    ],
  };
  inTransaction(project, () => insertRun(project, run, [residuals, passes]));
}
