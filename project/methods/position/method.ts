import { DEGREE } from '../../../core/earth/constants.ts';
import { toCartesian } from '../../../core/earth/ellipsoid.ts';
import { modifiedJulianDate } from '../../../core/earth/time.ts';
import { counted, InputError } from '../../../core/input-error.ts';
import { least, mean, sum } from '../../../core/numeric/statistics.ts';
import { norm, subtract, type Vector3 } from '../../../core/numeric/vector.ts';
import { offsetFromListed } from '../../../core/positioning/fix-errors.ts';
import type { Fix, FixOptions } from '../../../core/positioning/fix.ts';
import { gather } from '../../../core/progress.ts';
import { solutionsByStation, stationKey, validOn, type Station } from '../../../core/tracking/station.ts';
import { countOf, say, sentence } from '../../framework/answer.ts';
import { pooledEstimate, progressOf, type Method } from '../../framework/method.ts';
import { numberList } from '../../framework/settings.ts';
import { compareStations } from '../../framework/tracking/answer.ts';
import { dopplerOptions } from '../../framework/tracking/doppler.ts';
import { choosePasses, type ChosenPass } from './passes.ts';
import { positionFindings } from './results.ts';
import { positionSettings } from './settings.ts';
import type { FoundStation } from './station-results.ts';

/** The limit holds for each station. */
const MOST_OBSERVATIONS = 500_000;

function placeNear(text: string): Vector3 {
  const help = 'Give a latitude and a longitude in degrees, such as 52,4.4.';
  const [latitude, longitude] = numberList(text, 2, 'near', help, ['NS', 'EW']);
  return toCartesian({ latitude: latitude * DEGREE, longitude: longitude * DEGREE, height: 0 });
}

/** The best of the `fixes`, or the one that is nearest to `near`. `listed` holds the station's known solutions. */
function foundStation(
  passes: readonly ChosenPass[],
  fixes: readonly Fix[],
  near: Vector3 | null,
  listed: readonly Station[] | undefined,
): FoundStation {
  const [{ pass: first }] = passes;
  const fix = near ? least(fixes, (candidate) => norm(subtract(candidate.position, near)))! : fixes[0];
  const day = mean(passes, ({ pass }) => modifiedJulianDate(pass.start));
  const difference = listed && offsetFromListed(fix, validOn(listed, day), day, first);
  return { code: first.station, day, passes, fix, rival: fixes.find((other) => other !== fix), difference };
}

export const position: Method<typeof positionSettings> = {
  name: 'position',
  title: 'Doppler positioning',
  description:
    'Finds a station and its error ellipse from Doppler passes and known orbits, with no starting position.',
  settings: positionSettings,
  answer: ({ summary, shown, has }) =>
    sentence(
      say`The station lies at ${shown('Position')} and a height of ${shown('Height')}, within a standard ellipse of ${shown('Standard ellipse')}` ??
        say`The passes place ${countOf(summary.stations, 'station')}, and fit to ${shown('Doppler RMS')} RMS`,
      say`; the listed coordinates are ${shown('From the listed position')} away`,
      has('mirrors') && `; ${summary.stations === 1 ? 'a' : 'for some, a'} place across the track fits too`,
    ),
  nextSteps: (outcome) => [
    {
      label: 'Fit an orbit from here',
      method: 'orbit',
      settings: { data: outcome.asked.data, stationsFrom: outcome.name },
      shown: ['stationsFrom'],
    },
    compareStations(outcome),
  ],
  plan(inputs, settings) {
    const near = settings.near === undefined ? null : placeNear(settings.near);
    const { chosen, skipped } = choosePasses(inputs, settings);
    const stations = Map.groupBy(chosen, ({ pass }) => stationKey(pass.station));
    const sets = [...stations.values()];
    const counts = sets.map((own) => sum(own, ({ pass }) => pass.times.length));
    if (counts.some((count) => count > MOST_OBSERVATIONS))
      throw new InputError(
        `A station has more than the limit of ${counted(MOST_OBSERVATIONS, 'observation')}. Choose fewer data sets or satellites.`,
      );
    // Listed positions are only compared with the result.
    const listed = solutionsByStation(
      inputs.read('stations', undefined, ({ code }) => stations.has(stationKey(code))),
    );
    const options: FixOptions = {
      doppler: dopplerOptions(inputs, settings, true),
      bias: settings.bias,
      height: settings.height ?? null,
      outlierThreshold: settings.outlierThreshold || null,
    };
    return {
      chosen: {
        station: sets.map(([{ pass }]) => pass.station).join(', '),
        orbit: inputs.namesRead('orbit', 'elements') || undefined,
        data: inputs.namesRead('doppler'),
        satellites: [...new Set(chosen.map(({ pass }) => pass.satellite))].join(', '),
      },
      estimate: pooledEstimate(stations.size, {
        seconds: 0.2 * stations.size + 3e-4 * sum(counts),
        bytes: 2500 * sum(counts),
        size: `${counted(sum(counts), 'observation')} in ${counted(chosen.length, 'pass')}, at ${counted(stations.size, 'station')}.`,
      }),
      async run(context) {
        const tasks = sets.map((passes) => context.pool.fixStation({ passes, options }));
        const outcomes = await gather(tasks, progressOf(context, 'Positioning'));
        const isHopeless = outcomes.every((fixes) => typeof fixes === 'string');
        const found = outcomes.flatMap((fixes, place) => {
          const passes = sets[place];
          const code = passes[0].pass.station;
          if (typeof fixes !== 'string')
            return foundStation(passes, fixes, near, listed.get(stationKey(code)));
          if (isHopeless) throw new InputError(`Cannot position ${code}: ${fixes}.`);
          inputs.warn(`Skipped the station ${code}: ${fixes}.`);
          skipped.push(...passes.map(({ pass }) => ({ pass, reason: 'no position' })));
          return [];
        });
        return positionFindings(inputs, settings, found, skipped);
      },
    };
  },
};
