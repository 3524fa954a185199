import { DEGREE } from '../../../core/earth/constants.ts';
import { epochOfStamp, stampOf } from '../../../core/earth/time.ts';
import { min } from '../../../core/numeric/statistics.ts';
import type { DopplerGroup, DopplerOptions } from '../../../core/tracking/doppler.ts';
import {
  NWL_LOWEST_ELEVATION,
  WET_ZENITH_DELAY,
  type TroposphereName,
} from '../../../core/tracking/troposphere.ts';
import type { Inputs } from '../inputs.ts';
import { merge } from '../results/findings.ts';
import { smallEffectsConvention } from './force-results.ts';
import type { ObservationWiring } from './observation-wirings.ts';
import { passFindings } from './pass-results.ts';
import type { StoredPass } from './repeated-passes.ts';
import type { AdjustmentSettings } from './settings.ts';
import { stationConvention } from './station-results.ts';

type DopplerSettings = Required<
  Pick<AdjustmentSettings, 'troposphere' | 'ionosphere' | 'drift' | 'minElevation' | 'zenithSigma'>
>;

export function dopplerOptions(
  inputs: Inputs,
  settings: DopplerSettings,
  hasSmallEffects: boolean,
): DopplerOptions {
  const { troposphere, ionosphere, drift, minElevation, zenithSigma } = settings;
  const isTooLow = troposphere === 'nwl' && minElevation * DEGREE < NWL_LOWEST_ELEVATION;
  if (isTooLow) inputs.warn('The NWL troposphere ends at 5° of elevation, so the mask was raised to that.');
  const minimumElevation = isTooLow ? NWL_LOWEST_ELEVATION : minElevation * DEGREE;
  return {
    troposphere,
    ionosphere,
    drift,
    minimumElevation,
    zenithSigma: zenithSigma || null,
    hasSmallEffects,
  };
}

const TROPOSPHERES: Readonly<Record<TroposphereName, string>> = {
  niell: `Saastamoinen's dry delay and ${WET_ZENITH_DELAY} m of wet delay, with Niell's mapping`,
  nwl: 'The Naval Weapons Laboratory model',
  none: 'No troposphere',
};

function describeDoppler({ troposphere, ionosphere }: DopplerOptions): string {
  return `One-way range rate with light time, positive when receding. ${TROPOSPHERES[troposphere]}. The ionosphere is ${ionosphere ? 'removed where a pass has two frequencies' : 'not removed'}.`;
}

const passOf = ({ observed, id }: DopplerGroup): StoredPass => ({ ...observed, id });

export const DOPPLER_WIRING: ObservationWiring<DopplerGroup> = {
  noun: 'Doppler observation',
  // A row takes 80 to 110 characters, with a short name for its satellite.
  mostResiduals: { safe: 4e6, possible: 7e6 },
  // Each arc needs enough passes.
  layerArcHours: 6,
  isIn: ({ passes }) => passes.length > 0,

  items: ({ passes }) =>
    passes.map((pass, index) => {
      const { start, times, intervals } = pass;
      // Whole minutes of TAI on both sides, so that the exported orbit spans the pass.
      const first = 60 * Math.floor((stampOf(start) + min(times, (time, row) => time - intervals[row])) / 60);
      const last = 60 * Math.ceil((stampOf(start) + times[times.length - 1]) / 60);
      return { kind: 'doppler', index, first, last, epoch: epochOfStamp(first), pass };
    }),

  groups({ tracked, items }, { inputs, settings, setup: { preset }, network }) {
    const { troposphere = preset.troposphere } = settings;
    const options = dopplerOptions(inputs, { ...settings, troposphere }, preset.hasSmallEffects);
    return items.map(({ index }) => {
      const pass = tracked.passes[index];
      return { kind: 'doppler', id: pass.id, options, ...network.mount(pass) };
    });
  },

  findings({ inputs, setup, network, skipped }, { fitted, lost }) {
    const { options } = fitted[0].group;
    const conventions = {
      ...stationConvention(network),
      ...smallEffectsConvention(setup.preset),
      Doppler: describeDoppler(options),
    };
    const outcomes = [
      ...fitted.map(({ group, result }) => ({ pass: passOf(group), result })),
      ...lost.map((group) => ({ pass: passOf(group), reason: 'arc skipped' })),
      ...skipped,
    ];
    return merge(passFindings(inputs, outcomes), { conventions, used: { troposphere: options.troposphere } });
  },
};
