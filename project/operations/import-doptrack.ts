import { joinDoptrack } from '../../core/formats/tracking/doptrack-passes.ts';
import type { DoptrackFile } from '../../core/formats/tracking/doptrack.ts';
import type { Contents } from '../../core/formats/contents.ts';
import { counted, listSome } from '../../core/input-error.ts';
import type { ImportOptions, ReadFile } from './read-files.ts';
import { sketchOf } from './preview-sketch.ts';
import type { Preview } from './preview.ts';

/** A file that holds DopTrack passes, or half of each. */
export interface DoptrackSource extends Omit<ReadFile, 'contents' | 'format' | 'stem'> {
  readonly files: readonly DoptrackFile[];
}

/** All the DopTrack files of one import make three data sets: passes, stations and element sets. */
export function doptrackDatasets(sources: readonly DoptrackSource[]): ReadFile[] {
  if (sources.length === 0) return [];
  // The wizard has a page for each file, and a choice on any of them holds for all.
  const given = <Key extends keyof ImportOptions>(key: Key): ImportOptions[Key] =>
    sources.find(({ options }) => options[key] !== undefined)?.options[key];
  const notes = sources.flatMap((source) => source.notes);
  const { passes, stations, elements } = joinDoptrack(
    sources.flatMap(({ files }) => files),
    { sigma: given('sigma'), satellite: given('satellite') },
    (message) => void notes.push(message),
  );
  const isOneSatellite = passes.every(({ satellite }) => satellite === passes[0].satellite);
  const stem =
    given('name')?.trim() ?? (isOneSatellite ? passes[0].satellite : 'DopTrack').replaceAll(',', ' ');
  const origin = {
    format: 'DopTrack',
    source: listSome(sources.map(({ source }) => source).sort(), 2),
  };
  const options = { simulated: given('simulated'), remedy: given('remedy') };
  const companion = (contents: Contents): ReadFile => ({
    ...origin,
    contents,
    notes: [],
    stem: `${stem}-${contents.kind}`,
    options,
  });
  return [
    {
      ...origin,
      contents: { kind: 'doppler', records: passes },
      notes,
      stem,
      options: { ...options, name: given('name') },
    },
    companion({ kind: 'stations', records: stations }),
    companion({ kind: 'elements', records: elements }),
  ];
}

/** What the wizard can say of one file, without its partner. */
export function doptrackPreview(
  files: readonly DoptrackFile[],
  notes: readonly string[],
): Pick<Preview, 'format' | 'notes' | 'sketch'> {
  const descriptions = files.filter((file) => file.kind === 'description');
  const halves = [
    [files.length - descriptions.length, 'frequencies'],
    [descriptions.length, 'epoch, station and elements'],
  ] as const;
  const held = halves
    .filter(([count]) => count > 0)
    .map(([count, what]) => `the ${what} of ${counted(count, 'pass')}`);
  const stations = new Map(descriptions.map(({ station }) => [station.code, station]));
  return {
    format: `DopTrack, with ${held.join(' and ')}`,
    notes: [
      ...notes,
      'Each pass is a CSV file and a YAML file of the same name. Both must be in this import.',
    ],
    sketch: stations.size > 0 ? sketchOf({ kind: 'stations', records: [...stations.values()] }) : undefined,
  };
}
