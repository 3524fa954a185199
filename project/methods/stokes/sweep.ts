import { DEGREE } from '../../../core/earth/constants.ts';
import { largestCellArc } from '../../../core/geoid/cell-weights.ts';
import { isSpheroidal, stokesKernel } from '../../../core/geoid/stokes-kernel.ts';
import { least } from '../../../core/numeric/statistics.ts';
import { Workspace } from '../../../core/numeric/workspace.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import { quantity, tabulate, text, whole } from '../../../presentation/table.ts';
import { formatArc } from '../../framework/cells/layout.ts';
import { statisticsOf } from '../../framework/field/columns.ts';
import { COMPONENTS, formatValue } from '../../framework/field/quantities.ts';
import { seriesName } from '../../framework/field/removal-results.ts';
import type { Compared } from '../../framework/frame/control.ts';
import type { IntegralPlan } from '../../framework/integral/plan.ts';
import { farZone, integralComponent, type Integral } from '../../framework/integral/solve.ts';
import { statisticsColumns, unitColumn } from '../../framework/results/columns.ts';
import { lineChart } from '../../framework/results/figures.ts';
import type { Chapter } from '../../framework/results/findings.ts';

/** These multiply the run's own cap, and the model's degree or 360, whichever is less. */
const CAP_FACTORS = [0.4, 0.6, 0.8, 1, 1.5, 2, 3];
const DEGREE_SHARES = [0.25, 0.5, 0.75, 1];
const HIGHEST_SWEPT = 360;

/** The caps and the degrees, each with the run's own among them. */
export function sweptKernels({ choice, layout, reference }: IntegralPlan): {
  caps: number[];
  degrees: number[];
} {
  const caps = CAP_FACTORS.map((factor) =>
    factor === 1 ? choice.cap : Number(((factor * choice.cap) / DEGREE).toPrecision(2)) * DEGREE,
  );
  const degrees = DEGREE_SHARES.map((share) => Math.round(share * Math.min(HIGHEST_SWEPT, reference.degree)));
  return {
    caps: caps.filter((cap) => cap >= 2 * largestCellArc(layout) && cap <= Math.PI),
    degrees: [...new Set([...(isSpheroidal(choice) ? degrees : []), choice.degree])].sort((a, b) => a - b),
  };
}

/** The fit at one set of control points for other caps and degrees. */
export async function sweepChapter(integral: Integral, { series }: Compared): Promise<Chapter> {
  const { cells, residual } = integral;
  const { choice, layout, context } = cells;
  const restored = await integral.restore(series, series.places);
  const { component, places, observed } = series;
  const { unit, decimals } = COMPONENTS[component];
  const { caps, degrees } = sweptKernels(cells);
  const part = integralComponent(component);
  const workspace = new Workspace();
  const rows = [];
  for (const degree of degrees) {
    for (const cap of caps) {
      context.progress('Sweeping cap and degree', rows.length / (degrees.length * caps.length));
      const kernel = stokesKernel(workspace, { ...choice, cap, degree }, largestCellArc(layout));
      const change = await residual.changeWith(kernel, part, places.sites);
      const far = await farZone(cells, kernel, part, places);
      const misfits = observed.map(
        (value, row) => value - restored.value[row] - change[row] - (far ? far[row] - restored.far![row] : 0),
      );
      rows.push({ cap, degree, ...statisticsOf(component, misfits) });
    }
  }
  type Row = (typeof rows)[number];
  const spread = unitColumn(unit.symbol, { decimals: decimals + 1 });
  const table = tabulate<Row>('sweep', `Observed less computed at ${seriesName(series)}`, rows, [
    whole('degree', 'Degree of modification', ({ degree }) => degree),
    quantity('cap', 'Cap', '°', ({ cap }) => inDegrees(cap), { decimals: 2 }),
    ...statisticsColumns(spread, 'mean', 'deviation'),
    text('remark', 'Remark', ({ cap, degree }) =>
      cap === choice.cap && degree === choice.degree ? 'this run' : null,
    ),
  ]);
  const deviations = rows.map(({ deviation }) => deviation);
  const labelOf = (degree: number): string =>
    isSpheroidal(choice) ? `Degree ${degree}` : 'Standard deviation';
  const curves = tabulate('sweep-curves', 'Standard deviation by cap', caps, [
    quantity('cap', 'Cap', '°', inDegrees, { decimals: 2 }),
    ...degrees.map((degree, line) =>
      spread<number>(
        `degree-${degree}`,
        labelOf(degree),
        (_, index) => deviations[line * caps.length + index],
      ),
    ),
  ]);
  const judged = rows.filter(({ deviation }) => !Number.isNaN(deviation));
  const best = least(judged, ({ deviation }) => deviation)!;
  const lines = curves.columns.slice(1).map(({ name }) => name);
  return {
    title: 'Sweep',
    text: `The least standard deviation is ${formatValue(component, best.deviation * unit.size)}, with a cap of ${formatArc(best.cap)}${isSpheroidal(choice) ? ` and degree ${best.degree}` : ''}. Every kernel is judged at the same points, however far its cap leaves the data. Points that have chosen a kernel are no independent control of it.`,
    figures: [lineChart('Fit at the control points', curves, 'cap', lines, { yLabel: 'Standard deviation' })],
    tables: [table],
  };
}
