import { listSome } from '../../../core/input-error.ts';
import { norm } from '../../../core/numeric/vector.ts';
import { daysOutside, solutionsByStation } from '../../../core/tracking/station.ts';
import type { Fact } from '../../../presentation/figures.ts';
import type { Network, NetworkStation } from './network.ts';
import type { Preset } from './presets.ts';

export function smallEffectsConvention({ hasSmallEffects }: Preset): Fact {
  return {
    label: 'Station tides and clock',
    value: hasSmallEffects
      ? "Stations move with the solid Earth and pole tides (IERS 2010), so their positions are conventional tide free; loading is left out. The satellite's clock has its periodic relativistic term, with that of J₂."
      : 'Tidal displacement and the periodic relativistic clock term are left out.',
  };
}

export function stationConvention({ stations }: Network): Fact {
  const codes = (isMeant: (entry: NetworkStation) => boolean): string =>
    listSome(stations.filter(isMeant).map(({ station }) => station.code));
  const solutions = solutionsByStation(stations.map(({ station }) => station));
  const split = listSome([...solutions.values()].flatMap((own) => own[1]?.code ?? []));
  const outside = codes(({ station, days }) => days.some((day) => daysOutside(station, day) > 0));
  const sentences = [
    stations.some(({ station }) => norm(station.velocity) > 0)
      ? 'Each pass takes the position of its own date, by the velocity of the solution that is valid then.'
      : 'No station has a velocity.',
    split && `More than one solution is in use for ${split}.`,
    outside && `Passes of ${outside} lie outside the span of every solution, and take the nearest.`,
    stations.some(({ station }) => station.eccentricities) &&
      'Eccentricities are applied, but an antenna height that comes with a pass replaces their vertical part.',
  ];
  return { label: 'Station positions', value: sentences.filter(Boolean).join(' ') };
}
