// What a user may want to do, and the methods that do it. The window's menu and its Overview show these.
import { OBSERVED_KINDS } from '../core/field/field-points.ts';
import type { DataKind } from '../core/formats/contents.ts';

/** What a project holds. */
export interface Stock {
  readonly datasets: readonly {
    readonly kind: DataKind;
    readonly runId: number | null;
    readonly format: string;
  }[];
  readonly runs: readonly { readonly hasSurface: boolean }[];
}

interface Need {
  readonly words: string;
  readonly isMet: (stock: Stock) => boolean;
}

export interface Task {
  readonly title: string;
  readonly group: string;
  /** By their names, the usual one first, with what each cannot start without. */
  readonly methods: Readonly<Record<string, readonly Need[]>>;
}

const imported = (words: string, ...kinds: readonly DataKind[]): Need => ({
  words,
  isMet: ({ datasets }) => datasets.some(({ kind, runId }) => runId === null && kinds.includes(kind)),
});

const held = (words: string, least: number, ...kinds: readonly DataKind[]): Need => ({
  words,
  isMet: ({ datasets }) => datasets.filter(({ kind }) => kinds.includes(kind)).length >= least,
});

const OBSERVATIONS = imported('gravity, deflections or GNSS/levelling', ...OBSERVED_KINDS, 'grid');
const GRAVITY = imported('gravity', 'gravity', 'anomaly', 'disturbance', 'grid');
const PASSES = imported('Doppler passes', 'doppler');
const CURVES: Need = {
  words: 'curves of received frequency',
  isMet: ({ datasets }) =>
    datasets.some(({ kind, format }) => kind === 'doppler' && !['DORIS RINEX', 'simulate'].includes(format)),
};
const TRACKING = imported('Doppler passes or an SP3 orbit', 'doppler', 'orbit');
const ORBIT = held('an orbit or two-line elements', 1, 'orbit', 'elements');
const STATIONS: Need = {
  words: 'stations',
  isMet: (stock) => !PASSES.isMet(stock) || held('', 1, 'stations').isMet(stock),
};
const SURFACE: Need = {
  words: 'a computed surface or a grid',
  isMet: (stock) => stock.runs.some(({ hasSurface }) => hasSurface) || imported('', 'grid').isMet(stock),
};

export const GRAVITY_GROUP: string = 'Gravity and heights';
export const SATELLITE_GROUP: string = 'Satellites and stations';

export const TASKS: readonly Task[] = [
  {
    title: 'Compute a geoid',
    group: GRAVITY_GROUP,
    methods: {
      collocation: [OBSERVATIONS],
      stokes: [GRAVITY],
      spline: [OBSERVATIONS],
      astrogeoid: [imported('deflections', 'deflection')],
    },
  },
  { title: 'Check a geoid', group: GRAVITY_GROUP, methods: { compare: [SURFACE], accuracy: [SURFACE] } },
  {
    title: 'Grid or analyse gravity',
    group: GRAVITY_GROUP,
    methods: { grid: [GRAVITY], continuation: [GRAVITY], aloft: [GRAVITY], covariance: [OBSERVATIONS] },
  },
  { title: 'Evaluate a global model', group: GRAVITY_GROUP, methods: { synthesis: [] } },
  { title: 'Simulate a survey', group: GRAVITY_GROUP, methods: { survey: [] } },
  { title: 'Fit an orbit', group: SATELLITE_GROUP, methods: { orbit: [TRACKING, ORBIT, STATIONS] } },
  { title: 'Predict passes', group: SATELLITE_GROUP, methods: { propagate: [ORBIT] } },
  {
    title: 'Identify a satellite',
    group: SATELLITE_GROUP,
    methods: { identify: [CURVES, imported('two-line elements', 'elements'), STATIONS] },
  },
  {
    title: 'Find or compare stations',
    group: SATELLITE_GROUP,
    methods: { position: [PASSES], helmert: [held('two sets of stations', 2, 'stations')] },
  },
  {
    title: 'Model the global field',
    group: SATELLITE_GROUP,
    methods: {
      layer: [TRACKING, ORBIT, STATIONS],
      combine: [held('the normals of an adjustment', 1, 'normals')],
      'spherical-collocation': [imported('global grids', 'grid')],
    },
  },
  { title: 'Simulate passes', group: SATELLITE_GROUP, methods: { simulate: [] } },
];

export const taskOf = (method: string): Task => TASKS.find(({ methods }) => method in methods)!;

/** The first of a task's methods that the data allow. If there is none, the usual one and what it lacks. */
export function startOf({ methods }: Task, stock: Stock): { method: string; lacking: string[] } {
  const starts = Object.entries(methods).map(([method, needs]) => ({
    method,
    lacking: needs.filter(({ isMet }) => !isMet(stock)).map(({ words }) => words),
  }));
  return starts.find(({ lacking }) => lacking.length === 0) ?? starts[0];
}
