import type { Sites } from '../../field/derivatives.ts';
import { zeroIfGap } from '../../numeric/arrays.ts';
import { max, mean, withoutGaps } from '../../numeric/statistics.ts';
import { largestCellArc } from '../cell-weights.ts';
import { paddedCells, type ResidualCells } from '../cells.ts';
import { nodesOf } from '../lattice.ts';
import type { ResidualIntegral } from '../residual-integral.ts';
import type { IntegralComponent } from '../truncation.ts';
import { latticeIn, type Area } from './area.ts';

export type SurfaceComponent = IntegralComponent | 'geoid-height';

/** What gravity gives beyond the model and the terrain. */
export interface Gravimetry {
  /** The side of its cells, as an arc. */
  readonly cell: number;
  /** The cells' mean height. On one level, deflections are the slopes of one surface. */
  readonly level: number;
  /** It gives zero out of the gravity's reach. */
  at(component: SurfaceComponent, sites: Sites): Promise<{ values: Float64Array; variances: Float64Array }>;
}

const PROBES = 4000;

/** The cells, widened by gaps if the area goes beyond them. */
export function cellsOver(area: Area, cells: ResidualCells, cap: number): ResidualCells {
  const isCovered = nodesOf(cells.layout, latticeIn(area, PROBES)).every((node) => node >= 0);
  return isCovered ? cells : paddedCells(cells, cap + 2 * largestCellArc(cells.layout));
}

export function gravimetryOf(cells: ResidualCells, integral: ResidualIntegral): Gravimetry {
  return {
    cell: largestCellArc(cells.layout),
    level: mean(cells.heights),
    async at(component, sites) {
      const isGeoid = component === 'geoid-height';
      const { near, sigma } = await integral.at(isGeoid ? 'height-anomaly' : component, sites, isGeoid);
      const worst = max(withoutGaps([0, ...sigma]));
      return {
        values: near.map(zeroIfGap),
        variances: sigma.map((error) => (Number.isNaN(error) ? worst : error) ** 2),
      };
    },
  };
}
