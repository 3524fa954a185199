import { DEGREE } from '../../../core/earth/constants.ts';
import { toCartesian } from '../../../core/earth/ellipsoid.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { least, mean, sum } from '../../../core/numeric/statistics.ts';
import { norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import type { FixOptions } from '../../../core/positioning/fix.ts';
import { solutionsByStation, stationKey, validOn } from '../../../core/tracking/station.ts';
import type { Method } from '../../framework/method.ts';
import { numberList } from '../../framework/settings.ts';
import { choosePasses } from './passes.ts';
import { positionResult } from './results.ts';
import { positionSettings } from './settings.ts';
import type { FoundStation } from './station-results.ts';

/** At one station. */
const MOST_OBSERVATIONS = 500_000;

function placeNear(text: string): Vector3 {
  const help = 'Give a latitude and a longitude in degrees, such as 52,4.4.';
  const [latitude, longitude] = numberList(text, 2, 'near', help, ['NS', 'EW']);
  return toCartesian({ latitude: latitude * DEGREE, longitude: longitude * DEGREE, height: 0 });
}

export const position: Method<typeof positionSettings> = {
  name: 'position',
  title: 'Doppler positioning',
  description:
    'Finds a station and its error ellipse from Doppler passes and known orbits, with no starting position.',
  settings: positionSettings,
  plan(inputs, settings) {
    const near = settings.near === undefined ? null : placeNear(settings.near);
    const { chosen, skipped } = choosePasses(inputs, settings);
    const stations = Map.groupBy(chosen, ({ pass }) => stationKey(pass.station));
    const counts = [...stations.values()].map((own) => sum(own.map(({ pass }) => pass.times.length)));
    if (counts.some((count) => count > MOST_OBSERVATIONS))
      throw new InputError(
        `A station has more than the limit of ${counted(MOST_OBSERVATIONS, 'observation')}. Choose fewer data sets or satellites.`,
      );
    // Listed positions are only compared with the result.
    const listed = solutionsByStation(
      inputs.read('stations', undefined, ({ code }) => stations.has(stationKey(code))),
    );
    const { troposphere, ionosphere, drift, bias } = settings;
    const options: FixOptions = {
      doppler: {
        troposphere,
        ionosphere,
        drift,
        minimumElevation: settings.minElevation * DEGREE,
        zenithSigma: settings.zenithSigma || null,
        hasSmallEffects: true,
      },
      bias,
      height: settings.height ?? null,
      outlierThreshold: settings.outlierThreshold || null,
    };
    return {
      chosen: {},
      estimate(workers) {
        const threads = Math.min(workers, stations.size);
        return {
          seconds: 1 + (0.2 * stations.size + 3e-4 * sum(counts)) / threads,
          bytes: 2e8 + 1.2e8 * threads + 2500 * sum(counts),
          size: `${counted(sum(counts), 'observation')} in ${counted(chosen.length, 'pass')}, at ${counted(stations.size, 'station')}.`,
        };
      },
      async run({ pool, progress }) {
        let done = 0;
        progress('Positioning', 0);
        const outcomes = await Promise.all(
          [...stations].map(async ([key, passes]) => {
            const fixes = await pool.fixStation({ passes, options });
            progress('Positioning', ++done / stations.size);
            return { key, code: passes[0].pass.station, passes, fixes };
          }),
        );
        const found = outcomes.flatMap(({ key, code, passes, fixes }): FoundStation[] => {
          if (typeof fixes === 'string') return [];
          const fix = near
            ? least(fixes, (candidate) => norm(subtract(candidate.position, near)))!
            : fixes[0];
          const day = mean(passes, ({ pass }) => modifiedJulianDate(pass.start));
          const known = listed.get(key);
          const rival = fixes.find((other) => other !== fix);
          return [{ code, day, passes, fix, rival, listed: known && validOn(known, day) }];
        });
        for (const { code, passes, fixes } of outcomes) {
          if (typeof fixes !== 'string') continue;
          if (found.length === 0) throw new InputError(`Cannot position ${code}: ${fixes}.`);
          inputs.warn(`Skipped the station ${code}: ${fixes}.`);
          skipped.push(...passes.map(({ pass }) => ({ pass, reason: 'no position' })));
        }
        return positionResult(inputs, settings, found, skipped);
      },
    };
  },
};
