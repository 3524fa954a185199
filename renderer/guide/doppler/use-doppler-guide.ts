import type { DataKind } from '../../../core/formats/contents.ts';
import type { Field } from '../../../project/framework/settings.ts';
import { settingsFor } from '../../run-form/settings-for.ts';
import type { Guide } from '../use-guide.ts';
import { useSettings, type GuideSettings } from '../use-settings.ts';
import { useStage, type Stage } from '../use-stage.ts';

/** An adjustment of the chain, and the settings that its step shows. */
export interface Link {
  readonly stage: Stage;
  readonly of: GuideSettings;
  readonly fields: readonly Field[];
}

/** Each adjustment takes the settings of those before it, and solves for more. */
export interface DopplerGuide extends Guide {
  readonly passes: Omit<Link, 'stage'>;
  readonly orbits: Link;
  readonly stations: Link;
  readonly layer: Link;
}

const OF_PASSES = ['data', 'satellites', 'hours'];
const OF_STATIONS = ['stations', 'stationSigma', 'compareStations'];
/** A layer wants a lower degree and shorter arcs than an orbit does, and no empirical forces. */
const CHOSEN_ANEW = ['degree', 'arcHours', 'empiricalHours'];
const SURROUNDINGS: readonly DataKind[] = [
  'stations',
  'ties',
  'orbit',
  'elements',
  'orientation',
  'weather',
  'manoeuvres',
];

const unfolded = (fields: readonly Field[]): Field[] =>
  fields.map((field) => ({ ...field, group: undefined }));

export function useDopplerGuide(guide: Guide): DopplerGuide {
  const orbit = useSettings(guide, 'orbit', { stations: 'free' });
  const layer = useSettings(guide, 'layer');
  const { settings } = orbit;
  const datumGroup = orbit.fields.find(({ name }) => name === 'datum')!.group;
  const {
    passes = [],
    orbits = [],
    stations = [],
    datum = [],
  } = Object.groupBy(orbit.fields, ({ name, group }) => {
    if (OF_PASSES.includes(name)) return 'passes';
    if (OF_STATIONS.includes(name)) return 'stations';
    return group === datumGroup ? 'datum' : 'orbits';
  });
  const ofLayer = layer.fields.filter(
    ({ name }) => CHOSEN_ANEW.includes(name) || !orbit.fields.some((field) => field.name === name),
  );
  const unless = (chosen: unknown, kind: DataKind): DataKind[] => (chosen === undefined ? [kind] : []);
  const takes = [
    ...SURROUNDINGS,
    ...unless(settings.data, 'doppler'),
    ...unless(settings.model, 'model'),
    ...unless(settings.oceanTides, 'tides'),
  ];
  return {
    ...guide,
    passes: { of: orbit, fields: unfolded(passes) },
    orbits: {
      of: orbit,
      fields: orbits,
      stage: useStage(guide, {
        name: 'orbits',
        method: 'orbit',
        settings: { ...settingsFor([...passes, ...orbits], settings), stations: 'fixed' },
        takes,
      }),
    },
    stations: {
      of: orbit,
      fields: [...unfolded(stations), ...datum],
      stage: useStage(guide, { name: 'stations', method: 'orbit', settings, takes }),
    },
    layer: {
      of: layer,
      fields: ofLayer,
      stage: useStage(guide, {
        name: 'layer',
        method: 'layer',
        settings: { ...settings, ...settingsFor(ofLayer, layer.settings) },
        takes: [...takes, ...unless(layer.settings.blocks, 'blocks')],
      }),
    },
  };
}
