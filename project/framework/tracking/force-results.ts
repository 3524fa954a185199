import type { ArcSpan, Forces } from '../../../core/orbit/arc-span.ts';
import { ArcIntegrator } from '../../../core/orbit/arc-integrator.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { formatEpoch, secondsBetween, stampOf } from '../../../core/earth/time.ts';
import { addScaled, norm, vectorAt } from '../../../core/numeric/vector.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { situationOf, sumOfTerms } from '../../../core/orbit/dynamics.ts';
import type { Ephemeris } from '../../../core/orbit/ephemeris.ts';
import type { ForceName } from '../../../core/orbit/forces/force.ts';
import { LOVE_NUMBER } from '../../../core/orbit/perturbations.ts';
import type { Fact, Section } from '../../../presentation/figures.ts';
import { instant, quantity, tabulate, text, type Table } from '../../../presentation/table.ts';
import { rootMeanSquare } from '../../../core/numeric/statistics.ts';
import type { ForceSetup } from './forces.ts';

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
const MOST_SAMPLES = 720;

/** The size of each force along one arc, whose Earth-fixed states are `ephemeris`. */
export function forceSizes(
  forces: Forces,
  arc: ArcSpan,
  parameters: Float64Array,
  ephemeris: Ephemeris,
  densityOffsets: Float64Array | null = null,
): { section: Section; tables: Table[] } {
  const model = new ArcIntegrator(new Workspace(), forces, densityOffsets).forceModel(arc);
  const lead = secondsBetween(model.frames.origin, ephemeris.start);
  const stride = Math.ceil(ephemeris.times.length / MOST_SAMPLES);
  const rows = Array.from({ length: Math.ceil(ephemeris.times.length / stride) }, (_, sample) => {
    const time = lead + ephemeris.times[sample * stride];
    const [position, velocity] = [ephemeris.positions, ephemeris.velocities!].map((values) =>
      vectorAt(values, 3 * sample * stride),
    );
    const situation = situationOf(model, time, model.frames.toCelestial(time, { position, velocity }), null);
    const sizes = model.forces.map(({ name, terms }) => {
      const central = name === 'field' ? forces.gravity.gm / norm(position) ** 3 : 0;
      return norm(addScaled(sumOfTerms(terms(situation), parameters), situation.position, central));
    });
    return { time, sizes };
  });
  const names = model.forces.map(({ name }) => name);
  const sizesOf = (place: number): number[] => rows.map(({ sizes }) => sizes[place]);
  const chart = (title: string, y: ForceName[]): Section['figures'] =>
    y.length > 0
      ? [{ kind: 'line', title, table: 'forces', x: 'time', y, yLabel: 'Acceleration', logarithmic: true }]
      : [];
  return {
    tables: [
      tabulate('forces', 'Forces along the arc', rows, [
        instant('time', 'Time', ({ time }) => stampOf(model.frames.origin) + time),
        // A logarithmic axis has no place for the shadow's zero.
        ...names.map((name, place) =>
          quantity<(typeof rows)[number]>(name, LABELS[name], 'm/s²', ({ sizes }) => sizes[place] || null),
        ),
      ]),
      tabulate('force-sizes', 'Size of each force', names, [
        text('force', 'Force', (name) => LABELS[name]),
        quantity('rms', 'RMS', 'm/s²', (_, place) => rootMeanSquare(sizesOf(place))),
        quantity('largest', 'Largest', 'm/s²', (_, place) => Math.max(...sizesOf(place))),
      ]),
    ],
    section: {
      title: 'Forces',
      text: `The size of each acceleration along the arc of ${arc.satellite} from ${formatEpoch(model.frames.origin)}.`,
      figures: [
        ...chart(
          'Gravitation',
          names.filter((name) => !OTHER_FORCES.includes(name)),
        ),
        ...chart(
          'Other forces',
          names.filter((name) => OTHER_FORCES.includes(name)),
        ),
      ],
      tables: ['force-sizes'],
      longTables: ['forces'],
    },
  };
}

function otherForces({ forces: { switches }, surroundings }: ForceSetup, spans: readonly ArcSpan[]): string {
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
  const others = [
    { none: '', ephemeris: 'Sun and Moon', ellipses: 'Sun and Moon on turning ellipses' }[switches.bodies],
    {
      none: '',
      simple: `solid Earth tide (k₂ = ${LOVE_NUMBER})`,
      iers: 'solid Earth and pole tides (IERS 2010)',
    }[switches.solidTides],
    surroundings.tideModel && `ocean tides (${surroundings.tideModel})`,
    switches.relativity && 'relativity',
    spans.some(({ layout }) => layout.drag.count > 0) &&
      `drag in ${air}, with a coefficient ${hours('drag')}`,
    switches.shadow !== 'none' &&
      `radiation pressure with a ${switches.shadow === 'cone' ? 'conical' : 'cylindrical'} shadow`,
    spans.some(({ layout }) => layout.empirical.count > 0) &&
      `constant and once-per-revolution accelerations ${hours('empirical')}`,
  ].filter(Boolean);
  return others.length > 0
    ? `${others.join('; ')}.`.replace(/^./, (letter) => letter.toUpperCase())
    : 'None.';
}

export function forceConventions(setup: ForceSetup, spans: readonly ArcSpan[]): Fact[] {
  const {
    preset,
    surroundings,
    forces: { gravity, integrator },
  } = setup;
  const steps = [...new Set(spans.map(({ step }) => step))].join(' or ');
  const tide =
    gravity.tideSystem === 'unknown'
      ? 'tide system unknown, taken as tide free'
      : gravity.tideSystem.replace('_', ' ');
  const variable = gravity.variable.length > 0 ? ', as it is in the middle of each arc' : '';
  const { shortcomings } = surroundings;
  return [
    { label: 'Models', value: `The preset “${preset.title}”.` },
    { label: 'Time', value: 'Computed in TAI; shown in UTC.' },
    {
      label: 'Frames',
      value: `Orbits in the GCRS (IAU 2006/2000A, daily IERS Earth orientation${surroundings.hasSubdaily ? ' with its sub-daily tidal terms' : ''}). Latitudes and heights on GRS80.`,
    },
    {
      label: 'Gravity field',
      value: `${gravity.name} to degree ${gravity.degree}${variable}, ${tide}. GM = ${gravity.gm.toExponential()} m³/s², radius ${gravity.radius} m.`,
    },
    { label: 'Other forces', value: otherForces(setup, spans) },
    ...(shortcomings.length > 0 ? [{ label: 'Missing Earth data', value: shortcomings.join(' ') }] : []),
    {
      label: 'Integration',
      value: `${integrator === 'stormer-cowell' ? 'Störmer-Cowell of order 12 with Adams velocities' : 'Runge-Kutta-Gill with ten substeps'}; step ${steps} s.`,
    },
  ];
}
