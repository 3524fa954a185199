import { z } from 'zod';
import { DEGREE, MILLIGAL } from '../../../core/earth/constants.ts';
import {
  UNITS,
  type FieldPoint,
  type ObservedKind,
  type PointKind,
} from '../../../core/field/field-points.ts';
import { buriedSignal, simulateGround } from '../../../core/field/simulated-survey.ts';
import { usualReach } from '../../../core/field/terrain/plan.ts';
import type { Contents } from '../../../core/formats/contents.ts';
import { counted } from '../../../core/input-error.ts';
import { seededRandom } from '../../../core/numeric/random.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import { tabulate, text } from '../../../presentation/table.ts';
import { say, sentence } from '../../framework/answer.ts';
import { POINT_COLUMNS } from '../../framework/field/columns.ts';
import { BASE_BYTES } from '../../framework/field/estimate.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { BARE_POINT, joinSites, placesOf } from '../../framework/field/places.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import {
  conventionSettings,
  modelSettings,
  planReference,
  referenceConventions,
  type Reference,
} from '../../framework/field/reference.ts';
import { dryModel } from '../../framework/field/terrain-source.ts';
import type { Method, RunContext } from '../../framework/method.ts';
import { pointMap } from '../../framework/results/figures.ts';
import { fact, type Findings } from '../../framework/results/findings.ts';
import { setting } from '../../framework/settings.ts';

/** In kg/m³. */
const DENSITY = 2670;
/** In mGal. */
const BLUNDER = 30;
/** In arcseconds and metres. */
const [DEFLECTION_SIGMA, LEVELLING_SIGMA] = [0.3, 0.015];

/** All but gravity keeps to this share of the region's side, so that gravity surrounds it. */
const INNER_SHARE = 0.8;

const count = (usual: number, label: string, help: string): z.ZodDefault<z.ZodInt> =>
  setting(z.int().min(0).max(20000).default(usual), { label, help });

const surveySettings = z.object({
  ...modelSettings.shape,
  latitude: setting(z.number().min(-75).max(75).default(47), {
    label: 'Latitude',
    unit: '°',
    hemispheres: 'NS',
    help: "It places the region's centre.",
  }),
  longitude: setting(z.number().min(-180).max(360).default(100), {
    label: 'Longitude',
    unit: '°',
    hemispheres: 'EW',
    help: "It places the region's centre.",
  }),
  size: setting(z.number().min(0.2).max(6).default(2), {
    label: 'Size',
    unit: '°',
    help: 'The side of the region, in degrees of latitude.',
  }),
  stations: setting(z.int().min(1).max(20000).default(2000), {
    label: 'Gravity stations',
    help: 'With measured gravity.',
  }),
  noise: setting(z.number().min(0).max(100).default(1), {
    label: 'Gravity noise',
    unit: 'mGal',
    help: 'The data do not state it.',
  }),
  blunders: count(3, 'Gross errors', `The first stations are ${BLUNDER} mGal too high.`),
  deflections: count(30, 'Deflections', `With a noise of ${DEFLECTION_SIGMA}″.`),
  benchmarks: count(
    25,
    'Benchmarks',
    `GNSS/levelling with a noise of ${LEVELLING_SIGMA} m; as many again for control, and for GNSS alone.`,
  ),
  offset: setting(z.number().min(-100).max(100).default(0.4), {
    label: 'Datum offset',
    unit: 'm',
    help: 'Added to the geoid heights.',
  }),
  seed: setting(z.int().min(0).default(1), { label: 'Seed', help: 'The same seed gives the same data.' }),
});

type SurveySettings = z.output<typeof surveySettings>;

interface SurveyedSet {
  readonly name: string;
  readonly kind: ObservedKind;
  readonly size: number;
  /** In the kind's own unit. */
  readonly noise: number;
  /** How the data set differs from what was observed, and the kind that it then has. */
  readonly recorded?: (point: FieldPoint, row: number) => Partial<FieldPoint>;
  readonly storedAs?: PointKind;
}

function surveyedSets({ stations, noise, blunders, deflections, benchmarks }: SurveySettings): SurveyedSet[] {
  const levelled = { kind: 'geoid-height', size: benchmarks, noise: LEVELLING_SIGMA } as const;
  const withBlunders: SurveyedSet['recorded'] = ({ value }, row) => ({
    value: value! + (row < blunders ? BLUNDER * MILLIGAL : 0),
    sigma: null,
  });
  const aboveEllipsoid: SurveyedSet['recorded'] = ({ height, value }) => ({
    height: height! + value!,
    value: null,
    sigma: null,
  });
  return [
    { name: 'gravity', kind: 'gravity', size: stations, noise, recorded: withBlunders },
    { name: 'deflections', kind: 'deflection', size: deflections, noise: DEFLECTION_SIGMA },
    { name: 'levelling', ...levelled },
    { name: 'control', ...levelled },
    { name: 'receivers', ...levelled, noise: 0, recorded: aboveEllipsoid, storedAs: 'points' },
  ];
}

async function simulateSurvey(
  settings: SurveySettings,
  reference: Reference,
  context: RunContext,
): Promise<Findings> {
  const random = seededRandom(settings.seed);
  const centre = { latitude: settings.latitude * DEGREE, longitude: settings.longitude * DEGREE };
  const { terrain, masses, scatter } = simulateGround(centre, settings.size * DEGREE, random);
  const sets = surveyedSets(settings).map((set) => {
    const nameOf = (row: number): string => set.name[0].toUpperCase() + (row + 1);
    const places = scatter(set.size, set.kind === 'gravity' ? 1 : INNER_SHARE);
    const points = places.map((place, row) => ({ ...BARE_POINT, ...place, name: nameOf(row) }));
    return { ...placesOf(set.name, set.kind, points), ...set };
  });
  const model = dryModel('terrain', terrain);
  const reach = usualReach(Math.max(2, reference.degree));
  const effects = { model: () => model, hasEffects: true, density: DENSITY, reach };
  const field = new KnownField(reference, effects, joinSites(sets), context);

  const data = [{ suffix: 'terrain', contents: { kind: 'terrain', records: [terrain] } as Contents }];
  for (const set of sets.filter(({ points }) => points.length > 0)) {
    const { name, kind, points, sites, recorded, storedAs = kind } = set;
    const [sigma, isGeoid] = [set.noise * UNITS[kind].size, kind === 'geoid-height'];
    const offset = isGeoid ? settings.offset : 0;
    const [values, etas] = (await field.evaluate(kind, set)).map((known) =>
      buriedSignal(masses, COMPONENTS[known.component].functional, sites, reference.normal, isGeoid).map(
        (signal, row) => known.model[row] + known.terrain[row] + signal + offset + sigma * random.normal(),
      ),
    );
    const records = points
      .map((point, row) => ({ ...point, value: values[row], eta: etas?.[row] ?? null, sigma }))
      .map((point, row) => ({ ...point, ...recorded?.(point, row) }));
    data.push({ suffix: name, contents: { kind: storedAs, records } });
  }

  const rows = sets.flatMap(({ name, points }) => points.map((point) => ({ ...point, set: name })));
  const table = tabulate('points', 'Simulated points', rows, [
    text('set', 'Data set', ({ set }) => set),
    ...POINT_COLUMNS,
  ]);
  const section = {
    title: 'Survey',
    text: `The true field is the model, the residual terrain at ${DENSITY} kg/m³ and ${masses.length} buried point masses. The table has each point's true height above sea level.`,
    figures: [pointMap('Heights of the simulated points', table, 'height')],
    longTables: [table],
  };
  return {
    summary: { points: rows.length, masses: masses.length },
    headline: [fact('Simulated', counted(rows.length, 'point'))],
    conventions: referenceConventions(reference),
    sections: [section],
    simulatedData: data,
  };
}

export const survey: Method<typeof surveySettings> = {
  name: 'survey',
  simulates: true,
  title: 'Simulated gravity survey',
  description:
    'Adds a simulated terrain, with gravity, deflections and GNSS/levelling on it, to try collocation where the truth is known.',
  settings: surveySettings,
  answer: ({ shown }) =>
    sentence(say`The project has gained a simulated terrain with ${shown('Simulated')} on it`),
  nextSteps: ({ name, datasets }) => {
    const own = (ending: string): string | undefined =>
      datasets.findLast((set) => set.source === `run ${name}` && set.name.endsWith(ending))?.name;
    const observations = ['gravity', 'deflections', 'levelling']
      .flatMap((ending) => own(ending) ?? [])
      .join(',');
    return [
      observations && {
        label: 'Compute a geoid',
        method: 'collocation',
        settings: { observations, terrain: own('terrain'), control: own('control') },
      },
    ];
  },
  plan(inputs, settings) {
    const reference = planReference(inputs, { ...conventionSettings.parse({}), ...settings });
    const total = sum(surveyedSets(settings), ({ size }) => size);
    return {
      chosen: { model: reference.model?.name ?? 'none', degree: reference.degree },
      estimate: () => ({ seconds: 2 + 1e-3 * total, bytes: BASE_BYTES, size: `${counted(total, 'point')}.` }),
      run: (context) => simulateSurvey(settings, reference, context),
    };
  },
};
