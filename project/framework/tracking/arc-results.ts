import type { Adjustment } from '../../../core/adjustment/adjust.ts';
import {
  countVerdicts,
  isUsed,
  meanDrag,
  positionSigma,
  type FittedArc,
} from '../../../core/adjustment/fitted-arcs.ts';
import { stampOf } from '../../../core/earth/time.ts';
import { counted, listSome } from '../../../core/input-error.ts';
import { joinEphemerides } from '../../../core/orbit/ephemeris.ts';
import { describeParameters, RADIATION_PARAMETER } from '../../../core/orbit/parameters.ts';
import { instant, rowCount, tabulate, text, whole, type Table } from '../../../presentation/table.ts';
import type { Inputs } from '../inputs.ts';
import { hours, metres, textColumns, unitColumn, unitless } from '../results/columns.ts';
import { trackMap } from '../results/figures.ts';
import { fact, type Findings } from '../results/findings.ts';
import type { AdjustmentPlan } from './plan.ts';

/** With more, the table of parameters is too long for a report. */
const MOST_REPORTED_PARAMETERS = 50;

/** In thin air a coefficient is barely determined, so one within its error of zero says nothing. */
export function warnOfNegativeDrag(inputs: Inputs, arcs: readonly FittedArc[]): void {
  const names = arcs.flatMap((fitted) => {
    const { value, sigma } = meanDrag(fitted);
    return value < -(sigma || 0) ? fitted.arc.name : [];
  });
  if (names.length > 0)
    inputs.warn(
      `The drag coefficient of ${listSome(names, 4)} is negative, which no air can cause. It has taken up another force or an error of the data, so do not predict far with it.`,
    );
}

function arcTable(arcs: readonly FittedArc[]): Table {
  const coefficient = unitColumn('', { decimals: 2 });
  return tabulate('arcs', 'Arcs', arcs, [
    whole('arc', 'Arc', (_, index) => index + 1),
    text('satellite', 'Satellite', ({ arc }) => arc.satellite),
    instant('time', 'Start', ({ arc }) => stampOf(arc.orientation.origin)),
    hours('hours', 'Length', ({ arc }) => arc.duration),
    text('orbit', 'Orbit', (fitted) => (fitted.arc.held ? 'held' : isUsed(fitted) ? 'adjusted' : 'skipped')),
    whole('used', 'Used', ({ result }) => countVerdicts(result.groups, 'used')),
    whole('parameters', 'Parameters', ({ arc }) => arc.unknowns.length),
    metres('position-sigma', 'σ position', positionSigma),
    coefficient('drag', 'Drag', (fitted) => meanDrag(fitted).value),
    coefficient('drag-sigma', 'σ drag', (fitted) => meanDrag(fitted).sigma),
    coefficient('radiation', 'Radiation', ({ arc, result }) =>
      arc.held ? null : result.parameters[RADIATION_PARAMETER],
    ),
    coefficient('radiation-sigma', 'σ radiation', ({ result }) => result.sigmas[RADIATION_PARAMETER]),
  ]);
}

function parameterTable(arcs: readonly FittedArc[]): Table {
  const rows = arcs.flatMap(({ arc, result }, place) => {
    const described = describeParameters(arc.layout);
    return arc.unknowns.map(({ index }) => {
      const { name, unit, time } = described[index];
      const factor = unit === 'm/s²' ? 1e9 : 1;
      const [start, value, sigma] = [arc.start, result.parameters, result.sigmas].map(
        (values) => factor * values[index],
      );
      return { arc, place, parameter: name, unit: factor === 1 ? unit : 'nm/s²', time, start, value, sigma };
    });
  });
  return tabulate('parameters', 'Orbit parameters (GCRS)', rows, [
    whole('arc', 'Arc', ({ place }) => place + 1),
    text('satellite', 'Satellite', ({ arc }) => arc.satellite),
    instant('time', 'Epoch', ({ arc, time }) => stampOf(arc.orientation.origin) + time),
    ...textColumns('parameter', 'unit'),
    unitless('start', 'Start', ({ start }) => start, 4),
    unitless('correction', 'Correction', ({ start, value }) => value - start, 4),
    unitless('value', 'Adjusted', ({ value }) => value, 4),
    unitless('sigma', 'σ', ({ sigma }) => sigma),
  ]);
}

/** The fitted orbits, with their parameters and their tracks. */
export function arcFindings(
  { inputs, settings, problem, network }: AdjustmentPlan,
  { arcs, skipped }: Adjustment,
): Findings {
  for (const [reason, lost] of Map.groupBy(skipped, (entry) => entry.reason)) {
    const names = lost.map(({ arc }) => arc.name);
    inputs.warn(`Skipped ${counted(lost.length, 'arc')}, ${listSome(names, 4)}: ${reason}.`);
  }
  const used = arcs.filter(isUsed);
  const weak = used
    .filter((fitted) => positionSigma(fitted) > 0.1 * settings.stateSigma)
    .map(({ arc }) => arc.name);
  if (weak.length > 0)
    inputs.warn(
      `The observations barely determine the orbit of ${listSome(weak, 4)}. It rests partly on the starting orbit.`,
    );
  // A layer's short arcs are no orbits to predict from, and their drag is meant to take up what the blocks miss.
  if (!problem.model.layer) warnOfNegativeDrag(inputs, used);

  const orbits = Array.from(Map.groupBy(used, ({ arc }) => arc.satellite).values(), (own) =>
    joinEphemerides(own.map(({ result }) => result.ephemeris)),
  );
  const [table, parameters] = [arcTable(arcs), parameterTable(arcs)];
  const isLong = rowCount(parameters) > MOST_REPORTED_PARAMETERS;
  const section = {
    title: 'Orbits',
    text: 'Each arc has its own position and velocity at its start, and its own force parameters. Where drag has several intervals, the table of arcs gives their mean.',
    figures: [
      trackMap('Ground tracks of the first hours', orbits, network.stations.length > 0 && 'stations'),
    ],
    ...(isLong ? { tables: [table], longTables: [parameters] } : { tables: [table, parameters] }),
  };
  return {
    summary: { arcs: arcs.length },
    headline: [fact('Arcs', String(arcs.length))],
    sections: [section],
    products: [{ kind: 'orbit', records: orbits }],
  };
}
