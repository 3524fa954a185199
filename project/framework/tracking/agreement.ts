import type { Station } from '../../../core/tracking/station.ts';
import { formatNumber } from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import type { MethodResult } from '../method.ts';
import type { StationResults } from './station-results.ts';

export function comparedStations(inputs: Inputs, name: string | undefined): Station[] | null {
  return name ? inputs.read('stations', [inputs.require(['stations'], name, 'set of stations')]) : null;
}

/** How the adjusted stations agree with those of `name`. */
export function agreementFacts(
  stations: StationResults | null,
  name: string | undefined,
): Pick<MethodResult, 'summary' | 'headline'> {
  if (!stations?.agreement) return { summary: {}, headline: [] };
  const { distance, ratio } = stations.agreement;
  return {
    summary: { stationDistance: distance, stationRatio: ratio },
    headline: [
      {
        label: `Stations against ${name}`,
        value: `${formatNumber(distance, 2)} m, ${formatNumber(ratio, 2)} σ`,
      },
    ],
  };
}
