import { z } from 'zod';
import { DEGREE } from '../../../core/earth/constants.ts';
import { UNITS, type FieldPoint, type ObservedKind } from '../../../core/field/field-points.ts';
import { applyFunctional } from '../../../core/field/functionals.ts';
import {
  pointMassField,
  randomPlace,
  simulateMasses,
  simulateTerrain,
  widened,
} from '../../../core/field/simulated-region.ts';
import { separationFactors } from '../../../core/field/terrain/bouguer.ts';
import { terrainHeight } from '../../../core/field/terrain/heights.ts';
import { usualReach } from '../../../core/field/terrain/model.ts';
import { counted } from '../../../core/input-error.ts';
import { seededRandom } from '../../../core/numeric/random.ts';
import { tabulate, text } from '../../../presentation/table.ts';
import { pointColumns } from '../../framework/field/columns.ts';
import { BASE_BYTES } from '../../framework/field/estimate.ts';
import { KnownField } from '../../framework/field/known-field.ts';
import { BARE_POINT, joinSites, placesOf, type Places } from '../../framework/field/places.ts';
import { COMPONENTS } from '../../framework/field/quantities.ts';
import { conventionSettings, modelSettings, planReference } from '../../framework/field/reference.ts';
import type { Method } from '../../framework/method.ts';
import { setting } from '../../framework/settings.ts';

const DENSITY = 2670;
const MARGIN = 0.7 * DEGREE;
/** In mGal. */
const BLUNDER = 30;
const [DEFLECTION_SIGMA, LEVELLING_SIGMA] = [0.3, 0.015];

const count = (usual: number, label: string, help: string): z.ZodDefault<z.ZodInt> =>
  setting(z.int().min(0).max(20000).default(usual), { label, help });

const surveySettings = z.object({
  ...modelSettings.shape,
  latitude: setting(z.number().min(-75).max(75).default(47), {
    label: 'Latitude',
    unit: '°',
    hemispheres: 'NS',
    help: "Of the region's centre.",
  }),
  longitude: setting(z.number().min(-180).max(360).default(100), {
    label: 'Longitude',
    unit: '°',
    hemispheres: 'EW',
    help: "Of the region's centre.",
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

export const survey: Method<typeof surveySettings> = {
  name: 'survey',
  title: 'Simulated gravity survey',
  description:
    'Adds a simulated terrain, with gravity, deflections and GNSS/levelling on it, to try collocation where the truth is known.',
  settings: surveySettings,
  plan(inputs, settings) {
    const reference = planReference(inputs, { ...conventionSettings.parse({}), ...settings });
    const { degree, normal } = reference;
    const total = settings.stations + settings.deflections + 3 * settings.benchmarks;
    return {
      chosen: { model: reference.model?.name ?? 'none', degree },
      estimate: () => ({ seconds: 2 + 1e-3 * total, bytes: BASE_BYTES, size: `${counted(total, 'point')}.` }),
      async run(context) {
        const random = seededRandom(settings.seed);
        const [latitude, longitude] = [settings.latitude * DEGREE, settings.longitude * DEGREE];
        const around = (share: number, margin: number = 0): ReturnType<typeof widened> =>
          widened(
            { south: latitude, north: latitude, west: longitude, east: longitude },
            (share * settings.size * DEGREE) / 2 + margin,
          );
        const grid = simulateTerrain(around(1, MARGIN), random);
        const masses = simulateMasses(around(1, MARGIN), random);
        const scatter = (name: string, size: number, share: number): Places =>
          placesOf(
            name,
            'points',
            Array.from({ length: size }, (_, index) => {
              const place = randomPlace(around(share), random);
              return {
                ...BARE_POINT,
                ...place,
                name: `${name[0].toUpperCase()}${index + 1}`,
                height: terrainHeight([grid], place.latitude, place.longitude),
              };
            }),
          );
        const sets = [
          scatter('gravity', settings.stations, 1),
          scatter('deflections', settings.deflections, 0.8),
          ...['levelling', 'control', 'receivers'].map((name) => scatter(name, settings.benchmarks, 0.8)),
        ];
        const terrain = {
          model: () => ({ name: 'terrain', grids: [grid] }),
          hasEffects: true,
          density: DENSITY,
          reach: usualReach(Math.max(2, degree)),
        };
        const field = new KnownField(reference, terrain, joinSites(sets), context);

        const observe = async (
          places: Places,
          kind: ObservedKind,
          noise: number,
          offset: number = 0,
        ): Promise<FieldPoint[]> => {
          const buried = pointMassField(masses, places.sites);
          const of = (functional: Parameters<typeof applyFunctional>[0]): Float64Array =>
            applyFunctional(functional, buried, places.sites, normal, 'geodetic');
          const [anomalies, factors] = [of('anomaly'), separationFactors(normal, places.sites)];
          const sigma = noise * UNITS[kind].size;
          const [values, etas] = (await field.evaluate(kind, places)).map(
            ({ component, model, terrain: effect }) =>
              of(COMPONENTS[component].functional).map(
                (signal, index) =>
                  model[index] +
                  effect[index] +
                  signal +
                  (kind === 'geoid-height' ? factors[index] * anomalies[index] : 0) +
                  offset +
                  sigma * random.normal(),
              ),
          );
          return places.points.map((point, index) => ({
            ...point,
            value: values[index],
            eta: etas?.[index] ?? null,
            sigma: kind === 'gravity' ? null : sigma,
          }));
        };
        const gravity = (await observe(sets[0], 'gravity', settings.noise)).map((point, index) => ({
          ...point,
          value: point.value! + (index < settings.blunders ? BLUNDER * UNITS.gravity.size : 0),
        }));
        const deflections = await observe(sets[1], 'deflection', DEFLECTION_SIGMA);
        const levelling = await observe(sets[2], 'geoid-height', LEVELLING_SIGMA, settings.offset);
        const control = await observe(sets[3], 'geoid-height', LEVELLING_SIGMA, settings.offset);
        const receivers = (await observe(sets[4], 'geoid-height', 0, settings.offset)).map((point) => ({
          ...point,
          height: point.height! + point.value!,
          value: null,
          sigma: null,
        }));

        const rows = sets.flatMap(({ name, points }) => points.map((point) => ({ name, point })));
        const table = tabulate('points', 'Simulated points', rows, [
          text('set', 'Data set', ({ name }) => name),
          ...pointColumns(({ point }: (typeof rows)[number]) => point),
        ]);
        return {
          summary: { points: total, masses: masses.length },
          headline: [{ label: 'Simulated', value: counted(total, 'point') }],
          conventions: reference.conventions,
          sections: [
            {
              title: 'Survey',
              text: `The true field is the model, the residual terrain at ${DENSITY} kg/m³ and ${masses.length} buried point masses. The table has each point's true height above sea level.`,
              figures: [
                {
                  kind: 'region',
                  title: 'Heights of the simulated points',
                  layers: [{ kind: 'points', table: table.name, value: 'height' }],
                },
              ],
              tables: [],
              longTables: [table.name],
            },
          ],
          parts: [table],
          products: [],
          simulatedData: (
            [
              { suffix: 'terrain', contents: { kind: 'terrain', records: [grid] } },
              { suffix: 'gravity', contents: { kind: 'gravity', records: gravity } },
              { suffix: 'deflections', contents: { kind: 'deflection', records: deflections } },
              { suffix: 'levelling', contents: { kind: 'geoid-height', records: levelling } },
              { suffix: 'control', contents: { kind: 'geoid-height', records: control } },
              { suffix: 'receivers', contents: { kind: 'points', records: receivers } },
            ] as const
          ).filter(({ contents }) => contents.records.length > 0),
        };
      },
    };
  },
};
