import { Box, Button, Stack, Typography } from '@mui/material';
import { createContext, use, useDeferredValue, useMemo, type ReactNode } from 'react';
import type { Chart } from '../../presentation/figures.ts';
import { formatLine, gridSeries, lineLength, parseLine, profileTable } from '../../presentation/profile.ts';
import type { Pair } from '../../presentation/region/marks.ts';
import type { MapSurface } from '../../presentation/region/region.ts';
import { columnOf } from '../../presentation/table.ts';
import { ChartView } from './chart-view.tsx';
import { ParsedField } from './parsed-field.tsx';
import type { LineDrawing } from './use-line-drawing.ts';

/** Sets up a run with a profile of the grid of that name, along a line as `--profile` takes it. */
export const ProfileContext = createContext<((grid: string, profile: string) => void) | null>(null);

const CHART: Chart = { kind: 'line', title: 'Profile', table: 'profile', x: 'distance', y: ['value'] };
const CHART_HEIGHT = 175;

export function ProfileView({ surface, drawing }: { surface: MapSurface; drawing: LineDrawing }): ReactNode {
  const toRun = use(ProfileContext);
  // The line on the map keeps up with the pointer, and the chart follows as it can.
  const line: readonly Pair[] = useDeferredValue(drawing.line);
  const table = useMemo(() => {
    const { grid, nodes } = surface;
    if (line.length < 2) return null;
    const step = Math.min(nodes.latitudeStep, nodes.longitudeStep);
    const own = profileTable(line, step, [gridSeries('value', grid.title, grid.unit, [nodes])]);
    return columnOf(own, 'value').values.some((value) => value !== null) ? own : null;
  }, [surface, line]);
  const chart = useMemo(
    () => ({ ...CHART, title: `Profile over ${(lineLength(line) / 1000).toFixed(1)} km` }),
    [line],
  );
  return (
    <Stack spacing={1.25} sx={{ p: 1, borderTop: 1, borderColor: 'divider' }}>
      {table ? (
        <ChartView chart={chart} table={table} height={CHART_HEIGHT} />
      ) : (
        <Box sx={{ height: CHART_HEIGHT + 44, display: 'grid', placeItems: 'center', px: 2 }}>
          <Typography variant="body2" sx={{ color: 'text.secondary' }}>
            {line.length < 2
              ? 'Drag a line across the map, or click its corners and double-click the last. Or move with the arrow keys, set each corner with Enter, and end with Esc.'
              : 'The grid has no values along this line.'}
          </Typography>
        </Box>
      )}
      <Stack direction="row" spacing={1} sx={{ alignItems: 'flex-start' }}>
        <ParsedField<readonly Pair[]>
          label="Corners (latitude, longitude, …)"
          value={drawing.corners}
          format={formatLine}
          parse={parseLine}
          onChange={(corners) => drawing.finish(corners)}
          slotProps={{ inputLabel: { shrink: true } }}
          sx={{ flex: 1 }}
        />
        {toRun && (
          <Button
            disabled={drawing.corners.length < 2}
            title="Opens the form of a comparison with this line, for the report and for export."
            sx={{ flexShrink: 0 }}
            onClick={() => {
              drawing.finish();
              toRun(surface.grid.name, formatLine(drawing.corners));
            }}
          >
            Use in a run
          </Button>
        )}
      </Stack>
    </Stack>
  );
}
