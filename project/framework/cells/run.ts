import { counted } from '../../../core/input-error.ts';
import { inDegrees } from '../../../presentation/place-columns.ts';
import type { SettingValues } from '../../store/runs.ts';
import { conversionConventions } from '../field/conversion.ts';
import {
  checkingWork,
  estimateOfSteps,
  evaluationWork,
  fitSeconds,
  modelWork,
  type Work,
} from '../field/estimate.ts';
import { chosenField, fieldConventions } from '../field/known-field.ts';
import { seriesIn } from '../field/observations.ts';
import { countPoints, type Places } from '../field/places.ts';
import { levelFindings } from '../field/reference.ts';
import { removalFindings } from '../field/removal-results.ts';
import type { Estimate, Plan } from '../method.ts';
import { merge, present, type Findings, type Perhaps } from '../results/findings.ts';
import { fillCells, type Cells } from './fill.ts';
import { describeCells } from './layout.ts';
import type { CellsPlan } from './plan.ts';
import { filledFindings } from './results.ts';

/** What a method makes of the filled cells. */
interface CellsUse<Planned extends CellsPlan> {
  /** Where the model and the terrain will be asked for, beside the cells. */
  readonly places?: readonly Places[];
  readonly chosen: SettingValues;
  readonly work: readonly Perhaps<Work>[];
  readonly solve: (cells: Cells<Planned>) => Promise<Findings>;
}

// Rough costs of gridding, for one core.
const POINT_SECONDS = 2e-5;
const CELL_SECONDS = 1.2e-5;
const SERIAL_CELL_SECONDS = 4e-6;
const CELL_BYTES = 450;

/** The settings that were left to the plan. */
export function chosenCells(plan: CellsPlan): SettingValues {
  const { observed, gridding, layout, isLaidOut } = plan;
  return {
    observations: observed.map(({ name }) => name).join(','),
    ...chosenField(plan),
    ...(gridding !== 'given' && { gridding, cell: isLaidOut ? undefined : inDegrees(layout.latitudeStep) }),
  };
}

/** The cost of filling the cells, of evaluating the model and the terrain at `others` too, and of `more` steps. */
export function estimateCells(
  plan: CellsPlan,
  others: readonly Places[],
  more: readonly Perhaps<Work>[],
  workers: number,
): Estimate {
  const { observed, centres, layout, gridding } = plan;
  const [points, nodes] = [countPoints(observed), centres.points.length];
  const isFitted = gridding === 'collocation';
  const filling = {
    seconds: isFitted ? points * POINT_SECONDS + nodes * CELL_SECONDS : 0,
    serialSeconds: nodes * SERIAL_CELL_SECONDS + (isFitted ? fitSeconds(points, observed.length) : 0),
    bytes: CELL_BYTES * nodes,
    size: `${counted(points, 'observation')} in ${describeCells(layout)}.`,
  };
  const known = evaluationWork(plan, [...(gridding === 'given' ? [centres] : observed), ...others]);
  return estimateOfSteps(
    [modelWork(plan), checkingWork(observed), filling, known, ...present(more)],
    workers,
  );
}

/** A whole run: it removes what is known, fills the cells, has them solved, and reports on every step. */
export function runOnCells<Planned extends CellsPlan>(plan: Planned, use: CellsUse<Planned>): Plan {
  const { settings, gridding } = plan;
  const { places = [], chosen, work, solve } = use;
  return {
    chosen: { ...chosenCells(plan), ...chosen },
    estimate: (workers) => estimateCells(plan, places, work, workers),
    async run(context) {
      const cells = await fillCells(plan, places, context);
      const own = await solve(cells);
      const series = seriesIn(cells.sets);
      const filled = filledFindings(cells, true);
      const conventions = {
        ...fieldConventions(plan),
        ...conversionConventions(settings),
        ...filled.conventions,
      };
      const removal = removalFindings(series, plan, gridding === 'given' ? [] : series);
      return merge({ conventions }, levelFindings(plan.reference), own, removal, cells.screening, filled);
    },
  };
}
