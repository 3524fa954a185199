import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import { HOUR } from '../../../core/earth/constants.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { mean, sum } from '../../../core/numeric/statistics.ts';
import { describeParameters, DRAG_PARAMETER, RADIATION_PARAMETER } from '../../../core/orbit/parameters.ts';
import { instant, quantity, tabulate, text, whole, type Table } from '../../../presentation/table.ts';

export type FittedArc = Adjustment['arcs'][number];

export const usedIn = ({ result }: FittedArc): number =>
  sum(result.groups.map(({ verdicts }) => verdicts.filter((verdict) => verdict === 'used').length));
export const positionSigma = ({ result }: FittedArc): number => Math.hypot(...result.sigmas.subarray(0, 3));

export function arcTables(arcs: readonly FittedArc[]): Table[] {
  const coefficient = (
    name: string,
    label: string,
    own: (values: Float64Array, fitted: FittedArc) => Float64Array,
  ): ReturnType<typeof quantity<FittedArc>>[] => [
    quantity(
      name,
      label,
      '',
      (fitted) => (fitted.arc.held ? null : mean(own(fitted.result.parameters, fitted))),
      { decimals: 2 },
    ),
    quantity(`${name}-sigma`, `σ ${name}`, '', (fitted) => mean(own(fitted.result.sigmas, fitted)), {
      decimals: 2,
    }),
  ];
  const unknowns = arcs.flatMap(({ arc, result }, place) => {
    const described = describeParameters(arc.layout);
    return arc.unknowns.map(({ index }) => {
      const { name, unit, time } = described[index];
      const factor = unit === 'm/s²' ? 1e9 : 1;
      const [start, value, sigma] = [arc.start, result.parameters, result.sigmas].map(
        (values) => factor * values[index],
      );
      return { arc, place, name, unit: factor === 1 ? unit : 'nm/s²', time, start, value, sigma };
    });
  });
  return [
    tabulate('arcs', 'Arcs', arcs, [
      whole('arc', 'Arc', (_, index) => index + 1),
      text('satellite', 'Satellite', ({ arc }) => arc.satellite),
      instant('time', 'Start', ({ arc }) => stampOf(arc.orientation.origin)),
      quantity('hours', 'Length', 'h', ({ arc }) => arc.duration / HOUR, { decimals: 2 }),
      text('orbit', 'Orbit', (fitted) =>
        fitted.arc.held ? 'held' : usedIn(fitted) > 0 ? 'adjusted' : 'skipped',
      ),
      whole('used', 'Used', usedIn),
      whole('parameters', 'Parameters', ({ arc }) => arc.unknowns.length),
      quantity('position-sigma', 'σ position', 'm', positionSigma, { decimals: 3 }),
      ...coefficient('drag', 'Drag', (values, { arc }) =>
        values.subarray(DRAG_PARAMETER, DRAG_PARAMETER + arc.layout.drag.count),
      ),
      ...coefficient('radiation', 'Radiation', (values) =>
        values.subarray(RADIATION_PARAMETER, DRAG_PARAMETER),
      ),
    ]),
    tabulate('parameters', 'Orbit parameters (GCRS)', unknowns, [
      whole('arc', 'Arc', ({ place }) => place + 1),
      text('satellite', 'Satellite', ({ arc }) => arc.satellite),
      instant('time', 'Epoch', ({ arc, time }) => stampOf(arc.orientation.origin) + time),
      text('parameter', 'Parameter', ({ name }) => name),
      text('unit', 'Unit', ({ unit }) => unit),
      quantity('start', 'Start', '', ({ start }) => start, { decimals: 4 }),
      quantity('correction', 'Correction', '', ({ start, value }) => value - start, { decimals: 4 }),
      quantity('value', 'Adjusted', '', ({ value }) => value, { decimals: 4 }),
      quantity('sigma', 'σ', '', ({ sigma }) => sigma),
    ]),
  ];
}
