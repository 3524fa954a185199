import { range } from 'd3-array';
import { addSeconds, formatDay } from '../../core/earth/time.ts';
import type { GravityModel } from '../../core/field/harmonics.ts';
import type { TideWave } from '../../core/field/ocean-tides.ts';
import { counted, listSome } from '../../core/input-error.ts';
import type { ElementSet } from '../../core/orbit/two-line.ts';
import { BUILT_IN_MODEL, builtInModel, builtInOrientation } from '../reference-data.ts';
import { listDatasets, readRecords, type Dataset } from '../store/datasets.ts';
import type { Project } from '../store/project-file.ts';

/** A run warns of an element set that is further off. */
const FRESH_DAYS = 10;

/** A gravity model or a table of Earth data that runs can use. */
export interface Holding {
  readonly name: string;
  readonly kind: 'model' | 'orientation' | 'weather' | 'tides' | 'elements';
  readonly source: string;
  readonly detail: string;
  readonly degree: number | null;
  /** Null if it holds at any date. */
  readonly first: string | null;
  readonly last: string | null;
  /** How many of the days with observations it covers. Null if there are no such days. */
  readonly covers: 'all' | 'some' | 'none' | null;
}

export interface Holdings {
  readonly holdings: readonly Holding[];
  /** The dates of the passes and orbits, in a sentence. */
  readonly observed: string;
  readonly warnings: readonly string[];
}

interface Extent extends Pick<Holding, 'kind' | 'detail' | 'degree'> {
  readonly days: readonly number[];
  readonly holds: (day: number) => boolean;
}

function modelExtent({ degree, tideSystem, variable }: GravityModel): Extent {
  const intervals = variable.flatMap(({ referenceDay, endDay }) =>
    endDay === null ? [] : [[referenceDay, endDay]],
  );
  const tides = tideSystem === 'unknown' ? 'tide system unknown' : tideSystem.replace('_', ' ');
  return {
    kind: 'model',
    degree,
    detail: `Degree ${degree}, ${tides}${variable.length > 0 ? ', varies in time' : ''}`,
    days: intervals.flat(),
    holds: (day) => intervals.length === 0 || intervals.some(([first, end]) => day >= first && day < end),
  };
}

function dailyExtent(
  kind: 'orientation' | 'weather',
  records: readonly { day: number; predicted: boolean }[],
): Extent {
  const days = new Set(records.map(({ day }) => day));
  const predicted = records.find((record) => record.predicted);
  return {
    kind,
    degree: null,
    detail: counted(days.size, 'day') + (predicted ? `, predicted from ${formatDay(predicted.day)}` : ''),
    days: [...days],
    // A time of day is interpolated between two midnights.
    holds: (day) => days.has(day) && days.has(day + 1),
  };
}

function tideExtent(waves: readonly TideWave[]): Extent {
  const degree = Math.max(...waves.map((wave) => wave.degree));
  return {
    kind: 'tides',
    degree,
    detail: `${counted(waves.length, 'wave')} to degree ${degree}`,
    days: [],
    holds: () => true,
  };
}

function elementExtent(sets: readonly ElementSet[]): Extent {
  const days = sets.map(({ epoch }) => epoch.day);
  return {
    kind: 'elements',
    degree: null,
    detail: `${counted(sets.length, 'element set')} of ${listSome(
      sets.map(({ catalogueNumber }) => catalogueNumber),
      3,
    )}`,
    days,
    holds: (day) => days.some((other) => Math.abs(other - day) <= FRESH_DAYS),
  };
}

function extentsOf(project: Project, { kind, id }: Dataset): Extent[] {
  if (kind === 'model') return readRecords(project, kind, id).map(modelExtent);
  if (kind === 'orientation' || kind === 'weather')
    return [dailyExtent(kind, readRecords(project, kind, id))];
  if (kind === 'tides') return [tideExtent(readRecords(project, kind, id))];
  return kind === 'elements' ? [elementExtent(readRecords(project, kind, id))] : [];
}

const importedSets = (project: Project): Dataset[] =>
  listDatasets(project).filter(({ runId }) => runId === null);

/** The days of the imported passes and orbits, in order. */
export function observedDays(project: Project): number[] {
  const days = importedSets(project)
    .flatMap(({ kind, id }) => (kind === 'doppler' || kind === 'orbit' ? readRecords(project, kind, id) : []))
    .flatMap(({ start, times }) => range(start.day, addSeconds(start, times[times.length - 1]).day + 1));
  return [...new Set(days)].sort((first, second) => first - second);
}

/** What is built in and imported, and whether it covers the project's observations. */
export function listHoldings(project: Project): Holdings {
  const datasets = importedSets(project);
  const observed = observedDays(project);
  const entries = [
    { name: BUILT_IN_MODEL, source: 'built in', ...modelExtent(builtInModel()) },
    { name: 'IERS C04', source: 'built in', ...dailyExtent('orientation', builtInOrientation()) },
    ...datasets.flatMap((dataset) =>
      extentsOf(project, dataset).map((extent) => ({
        name: dataset.name,
        source: dataset.source,
        ...extent,
      })),
    ),
  ];
  const lacking = observed.filter(
    (day) => !entries.some(({ kind, holds }) => kind === 'orientation' && holds(day)),
  );
  const warnings = [];
  if (lacking.length > 0)
    warnings.push(
      `No Earth orientation is loaded for ${listSome(lacking.map(formatDay), 3)}. Download finals2000A, or import an IERS file.`,
    );
  if (!datasets.some(({ kind }) => kind === 'model'))
    warnings.push(
      'The only gravity model is the built-in approximation. For real data, download or import one.',
    );
  return {
    holdings: entries.map(({ days, holds, ...entry }): Holding => {
      const sorted = days.toSorted((first, second) => first - second);
      const [first, last] = [sorted[0], sorted.at(-1)].map((day) =>
        day === undefined ? null : formatDay(Math.floor(day)),
      );
      const share = observed.filter(holds).length / observed.length;
      const covers = observed.length === 0 ? null : share === 1 ? 'all' : share > 0 ? 'some' : 'none';
      return { ...entry, first, last, covers };
    }),
    observed:
      observed.length === 0
        ? 'The project has no dated observations.'
        : `The project has observations on ${counted(observed.length, 'day')}, from ${formatDay(observed[0])} to ${formatDay(observed[observed.length - 1])}.`,
    warnings,
  };
}
