import { secondsBetween } from '../../../core/earth/time.ts';
import type { Contents } from '../../../core/formats/contents.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { sum } from '../../../core/numeric/statistics.ts';
import type { SimulatedStation } from '../../../core/tracking/simulated-network.ts';
import type { SimulatedSatellite } from '../../../core/tracking/simulation.ts';
import { quantity, tabulate, text, whole } from '../../../presentation/table.ts';
import { degrees } from '../../framework/results/columns.ts';
import { scatterChart, trackMap } from '../../framework/results/figures.ts';
import { fact, type Findings } from '../../framework/results/findings.ts';
import {
  axisColumns,
  CARTESIAN_AXES,
  LOCAL_AXES,
  siteColumns,
} from '../../framework/results/station-columns.ts';
import { passColumns } from '../../framework/tracking/pass-results.ts';

/** `isNew` says that the stations are not yet in the project. */
export function simulationFindings(
  satellites: readonly SimulatedSatellite[],
  stations: readonly SimulatedStation[],
  isNew: boolean,
): Findings {
  const passes = satellites
    .flatMap((satellite) => satellite.passes)
    .sort((a, b) => secondsBetween(b.pass.start, a.pass.start));
  if (passes.length === 0)
    throw new InputError(
      `No station sees a satellite in this span. Simulate for longer (${mention('hours')}), or lower the elevation mask (${mention('minElevation')}).`,
    );
  const summary = {
    passes: passes.length,
    observations: sum(passes, ({ pass }) => pass.times.length),
    satellites: satellites.length,
    stations: new Set(stations.map(({ truth }) => truth.code)).size,
  };
  const orbits = satellites.map(({ truth }) => truth);
  const passTable = tabulate('passes', 'Simulated passes', passes, [
    ...passColumns('station', 'satellite', 'start'),
    whole('samples', 'Samples', ({ pass }) => pass.times.length),
    degrees('elevation', 'Highest elevation', ({ highestElevation }) => highestElevation, 1),
    quantity('bias', 'True bias', 'm/s', ({ bias }) => bias, { decimals: 4 }),
  ]);
  const stationTable = tabulate('stations', 'True stations', stations, [
    text('id', 'Station', ({ truth }) => truth.code),
    ...siteColumns<SimulatedStation>(({ position }) => position, 7),
    ...axisColumns<SimulatedStation>(LOCAL_AXES, '*', 'Shift *', ({ shift }) => shift),
    ...axisColumns<SimulatedStation>(CARTESIAN_AXES, '*', '*', ({ position }) => position, { detail: true }),
  ]);
  const data: Record<string, Contents> = {
    ...(isNew && { stations: { kind: 'stations', records: stations.map(({ listed }) => listed) } }),
    passes: { kind: 'doppler', records: passes.map(({ pass }) => pass) },
    orbits: { kind: 'orbit', records: satellites.map(({ startingOrbit }) => startingOrbit) },
  };
  return {
    summary,
    described: isNew ? {} : { network: "none: the project's were used" },
    headline: Object.entries(summary).map(([name, count]) => fact(`Simulated ${name}`, count)),
    sections: [
      {
        title: 'Network',
        text: 'The truth of the simulation. Shifts lead from the listed stations to the true ones.',
        figures: [trackMap('Stations and ground tracks of the first hours', orbits, stationTable)],
        tables: [stationTable],
      },
      {
        title: 'Passes',
        text: 'The passes and starting orbits were added to the project as data.',
        figures: [scatterChart('Highest elevation of each pass', passTable, 'time', ['elevation'])],
        longTables: [passTable],
      },
    ],
    parts: [passTable],
    products: [
      { kind: 'orbit', records: orbits },
      { kind: 'stations', records: stations.map(({ truth }) => truth) },
    ],
    simulatedData: Object.entries(data).map(([suffix, contents]) => ({ suffix, contents })),
  };
}
