import { addSeconds, secondsBetween } from '../../earth/time.ts';
import { counted, InputError, listSome } from '../../input-error.ts';
import { norm, subtract } from '../../numeric/vector.ts';
import type { ElementSet } from '../../orbit/two-line.ts';
import { rangeRateOfFrequency, type Pass } from '../../tracking/pass.ts';
import { stationKey, type Station } from '../../tracking/station.ts';
import type { DoptrackCurve, DoptrackDescription, DoptrackFile } from './doptrack.ts';
import { isFarFrom, passOfCurve } from './recorded-curve.ts';
import type { Note } from '../text.ts';

export interface DoptrackPasses {
  readonly passes: readonly Pass[];
  readonly stations: readonly Station[];
  readonly elements: readonly ElementSet[];
}

/** In Hz: a few channels of its spectrograms. */
const USUAL_SIGMA = 5;
/** In m/s, between a file's range rate and the one that its partner's frequency gives. */
const AGREEMENT = 1;

const stemOf = ({ name }: DoptrackFile): string =>
  name
    .replace(/.*[\\/]/, '')
    .replace(/\.\w+(?:\.(?:gz|z))?$/i, '')
    .toLowerCase();
const namesOf = (files: readonly DoptrackFile[]): string =>
  listSome(
    files.map(({ name }) => name),
    3,
  );

function byStem<File extends DoptrackFile>(files: readonly File[]): Map<string, File> {
  const found = new Map<string, File>();
  for (const file of files) {
    if (found.has(stemOf(file))) throw new InputError(`The DopTrack file ${file.name} is given twice.`);
    found.set(stemOf(file), file);
  }
  return found;
}

type Pair = readonly [DoptrackCurve, DoptrackDescription];

function pairUp(files: readonly DoptrackFile[], note: Note): Pair[] {
  const curves = byStem(files.filter((file) => file.kind === 'curve'));
  const descriptions = byStem(files.filter((file) => file.kind === 'description'));
  const undated = [...curves.values()].filter((curve) => !descriptions.has(stemOf(curve)));
  if (undated.length > 0)
    throw new InputError(
      `No YAML file came with ${namesOf(undated)}. A DopTrack pass needs the one of the same name, which holds its epoch and station: import both together, loose or as tar archives.`,
    );
  const spare = [...descriptions.values()].filter((description) => !curves.has(stemOf(description)));
  const lonely = spare.filter(({ isArchived }) => curves.size === 0 || !isArchived);
  if (lonely.length > 0)
    throw new InputError(
      `No CSV file came with ${namesOf(lonely)}. A DopTrack pass needs the one of the same name, which holds its frequencies: import both together, loose or as tar archives.`,
    );
  if (spare.length > 0)
    note(`Left out ${counted(spare.length, 'YAML file')} without a CSV file: ${namesOf(spare)}.`);
  return [...curves]
    .map(([stem, curve]): Pair => [curve, descriptions.get(stem)!])
    .sort(([, a], [, b]) => secondsBetween(b.epoch, a.epoch));
}

function stationsOf(descriptions: readonly DoptrackDescription[]): Station[] {
  return [...Map.groupBy(descriptions, ({ station }) => stationKey(station.code)).values()].map((own) => {
    const [{ station, name }] = own;
    const moved = own.find((other) => norm(subtract(other.station.position, station.position)) > 1);
    if (moved)
      throw new InputError(
        `${name} and ${moved.name} put the station ${station.code} in different places. Give it another name in one of them.`,
      );
    return station;
  });
}

function passOfPair([curve, description]: Pair, satellite: string | undefined, sigma: number): Pass {
  const { times, frequencies } = curve;
  const { epoch, frequency: nominal, elements, station } = description;
  const stray = frequencies.find((frequency) => isFarFrom(nominal, frequency));
  if (stray)
    throw new InputError(
      `${curve.name} has a frequency of ${stray} Hz, too far from the ${nominal} Hz of ${description.name}.`,
    );
  return passOfCurve({
    station: station.code,
    satellite: satellite ?? elements.name,
    designator: elements.designator,
    start: addSeconds(epoch, times[0]),
    times: times.map((time) => time - times[0]),
    frequencies,
    nominal,
    sigma,
  });
}

/** Joins each curve with its description. The order of the files does not matter. `sigma` is in Hz. */
export function joinDoptrack(
  files: readonly DoptrackFile[],
  { sigma, satellite }: { readonly sigma?: number; readonly satellite?: string },
  note: Note,
): DoptrackPasses {
  if (sigma !== undefined && !(sigma > 0))
    throw new InputError(`The sigma given is ${sigma}; it must be greater than zero.`);
  const pairs = pairUp(files, note);
  const descriptions = pairs.map(([, description]) => description);
  const sets = new Map(
    descriptions.map(({ elements }) => [elements.firstLine + elements.secondLine, elements]),
  );
  if (satellite && new Set(descriptions.map(({ elements }) => elements.catalogueNumber)).size > 1)
    throw new InputError(
      'The DopTrack passes are of several satellites, so one name cannot be given to them.',
    );
  if (sigma === undefined) note(`No sigma is given, so each frequency is given ${USUAL_SIGMA} Hz.`);
  const odd = pairs.filter(
    ([{ frequencies, firstRangeRate }, { frequency }]) =>
      Math.abs(rangeRateOfFrequency(frequencies[0], frequency) - firstRangeRate) > AGREEMENT,
  );
  if (odd.length > 0)
    note(
      `The range rates of ${namesOf(odd.map(([curve]) => curve))} do not follow from the YAML file's fca. The frequencies were used: check that the files belong together.`,
    );
  note(
    "The station's altitude was taken as above the ellipsoid, and the epochs as UTC unless they say otherwise.",
  );
  return {
    passes: pairs.map((pair) => passOfPair(pair, satellite, sigma ?? USUAL_SIGMA)),
    stations: stationsOf(descriptions),
    elements: [...sets.values()].map((set) => ({ ...set, name: satellite ?? set.name })),
  };
}
