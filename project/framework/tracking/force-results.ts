import { HOUR } from '../../../core/earth/constants.ts';
import { addSeconds, formatEpoch, stampOf } from '../../../core/earth/time.ts';
import { max, rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { ArcSpan } from '../../../core/orbit/arc-span.ts';
import type { ForceSizes } from '../../../core/orbit/force-sizes.ts';
import type { ForceName } from '../../../core/orbit/forces/force.ts';
import { LOVE_NUMBER } from '../../../core/orbit/perturbations.ts';
import { instant, tabulate, text } from '../../../presentation/table.ts';
import { unitColumn } from '../results/columns.ts';
import { lineChart } from '../results/figures.ts';
import { merge, present, usedValues, type Conventions, type Findings } from '../results/findings.ts';
import type { ForceSetup } from './forces.ts';
import type { Preset } from './presets.ts';

const LABELS: Readonly<Record<ForceName, string>> = {
  field: 'Field beyond GM/r²',
  layer: 'Layer',
  moon: 'Moon',
  sun: 'Sun',
  'solid-tides': 'Solid tides',
  'ocean-tides': 'Ocean tides',
  relativity: 'Relativity',
  drag: 'Drag',
  radiation: 'Radiation pressure',
  empirical: 'Empirical',
};
const OTHER_FORCES: readonly ForceName[] = ['relativity', 'drag', 'radiation', 'empirical'];

export function forceFindings(
  { satellite, orientation: { origin } }: ArcSpan,
  { times, forces }: ForceSizes,
): Findings {
  const acceleration = unitColumn('m/s²');
  const along = tabulate('forces', 'Forces along the arc', times, [
    instant('time', 'Time', (time) => stampOf(origin) + time),
    // A logarithmic axis has no place for the shadow's zero.
    ...forces.map(({ name, sizes }) => acceleration(name, LABELS[name], (_, row) => sizes[row] || null)),
  ]);
  const overall = tabulate('force-sizes', 'Size of each force', forces, [
    text('force', 'Force', ({ name }) => LABELS[name]),
    acceleration('rms', 'RMS', ({ sizes }) => rootMeanSquare(sizes)),
    acceleration('largest', 'Largest', ({ sizes }) => max(sizes)),
  ]);
  const names = forces.map(({ name }) => name);
  const charts = Map.groupBy(names, (name) => (OTHER_FORCES.includes(name) ? 'Other forces' : 'Gravitation'));
  const section = {
    title: 'Forces',
    text: `The size of each acceleration along the orbit of ${satellite} from ${formatEpoch(addSeconds(origin, times[0]))}.`,
    figures: Array.from(charts, ([title, y]) =>
      lineChart(title, along, 'time', y, { yLabel: 'Acceleration', logarithmic: true }),
    ),
    tables: [overall],
    longTables: [along],
  };
  return { sections: [section] };
}

function otherForces({ forces, tideModel }: ForceSetup, spans: readonly ArcSpan[]): string {
  const { switches, oceanTides } = forces;
  const hours = (name: keyof ArcSpan['layout']): string => {
    const divided = spans.find(({ layout }) => layout[name].count > 1);
    return divided
      ? `every ${Number((divided.layout[name].length / HOUR).toPrecision(2))} h`
      : 'for each arc';
  };
  const air = {
    static: 'a static atmosphere',
    jacchia: 'the Jacchia 1971 thermosphere',
    witte: "Witte's atmosphere of one scale height",
  }[switches.atmosphere];
  const others = present([
    { none: '', ephemeris: 'Sun and Moon', ellipses: 'Sun and Moon on turning ellipses' }[switches.bodies],
    {
      none: '',
      simple: `solid Earth tide (k₂ = ${LOVE_NUMBER})`,
      iers: 'solid Earth and pole tides (IERS 2010)',
    }[switches.solidTides],
    tideModel && `ocean tides (${tideModel} to degree ${max(oceanTides, ({ degree }) => degree)})`,
    switches.relativity && 'relativity',
    spans.some(({ layout }) => layout.drag.count > 0) &&
      `drag in ${air}, with a coefficient ${hours('drag')}`,
    switches.shadow !== 'none' &&
      `radiation pressure with a ${switches.shadow === 'cone' ? 'conical' : 'cylindrical'} shadow`,
    spans.some(({ layout }) => layout.empirical.count > 0) &&
      `constant and once-per-revolution accelerations ${hours('empirical')}`,
  ]);
  return others.length > 0
    ? `${others.join('; ')}.`.replace(/^./, (letter) => letter.toUpperCase())
    : 'None.';
}

export const TIME_CONVENTION: Conventions = { Time: 'Computed in TAI; shown in UTC.' };

function forceConventions(setup: ForceSetup, spans: readonly ArcSpan[]): Conventions {
  const { preset, surroundings, forces } = setup;
  const { gravity, integrator } = forces;
  const steps = [...new Set(spans.map(({ step }) => step))].join(' or ');
  const tide =
    gravity.tideSystem === 'unknown'
      ? 'tide system unknown, taken as tide free'
      : gravity.tideSystem.replace('_', ' ');
  const variable = gravity.variable.length > 0 ? ', as it is in the middle of each arc' : '';
  const { shortcomings } = surroundings;
  return {
    Models: `The preset “${preset.title}”.`,
    ...TIME_CONVENTION,
    Frames: `Orbits in the GCRS (IAU 2006/2000A, daily IERS Earth orientation${surroundings.hasSubdaily ? ' with its sub-daily tidal terms' : ''}). Latitudes and heights on GRS80.`,
    'Gravity field': `${gravity.name} to degree ${gravity.degree}${variable}, ${tide}. GM = ${gravity.gm.toExponential()} m³/s², radius ${gravity.radius} m.`,
    'Other forces': otherForces(setup, spans),
    'Missing Earth data': shortcomings.length > 0 && shortcomings.join(' '),
    Integration: `${integrator === 'stormer-cowell' ? 'Störmer-Cowell of order 12 with Adams velocities' : 'Runge-Kutta-Gill with ten substeps'}; step ${steps} s.`,
  };
}

/** The force model's conventions, and the values that its automatic settings took. */
export function forceModelFindings(setup: ForceSetup, spans: readonly ArcSpan[]): Findings {
  const { name, degree } = setup.forces.gravity;
  const used = { model: name, degree, oceanTides: setup.tideModel ?? 'none' };
  const own = { step: spans.map(({ step }) => step), areaToMass: spans.map(({ areaToMass }) => areaToMass) };
  return merge(
    { used, conventions: forceConventions(setup, spans) },
    usedValues(own, { step: 's', areaToMass: 'm²/kg' }),
  );
}

export function smallEffectsConvention({ hasSmallEffects }: Preset): Conventions {
  return {
    'Station tides and clock': hasSmallEffects
      ? "Stations move with the solid Earth and pole tides (IERS 2010), so their positions are conventional tide free; loading is left out. The satellite's clock has its periodic relativistic term, with that of J₂."
      : 'Tidal displacement and the periodic relativistic clock term are left out.',
  };
}
