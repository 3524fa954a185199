import { Box, Stack, Tab, Tabs, Typography } from '@mui/material';
import { useMemo, useState, type ReactNode } from 'react';
import { quantity, tabulate, text, type Table } from '../../presentation/table.ts';
import type { Sketch } from '../../project/operations/preview-sketch.ts';
import type { OmittedLine, Preview } from '../../project/operations/preview.ts';
import { MapView } from '../figures/map-view.tsx';
import { RegionView } from '../figures/region-view.tsx';
import { TableView } from '../figures/table-view.tsx';
import { withMeaning, type Choices } from './import-choices.ts';
import { ImportColumns } from './import-columns.tsx';
import { namingControls } from './import-labels.ts';

type Page = 'columns' | 'result' | 'omitted';

const MAP_HEIGHT = 260;

function omittedTable(lines: readonly OmittedLine[]): Table {
  return tabulate<OmittedLine>('omitted', 'Lines not taken', lines, [
    { ...quantity<OmittedLine>('line', 'Line', '', ({ line }) => line), decimals: 0 },
    text('reason', 'Why', ({ reason, isBad }) => (isBad ? `Bad: ${namingControls(reason)}` : reason)),
    text('text', 'Text', (line) => line.text),
  ]);
}

function SketchMap({ sketch: { map, parts } }: { sketch: Sketch }): ReactNode {
  const named = useMemo(() => new Map(parts.map((part) => [part.name, part])), [parts]);
  if (map?.kind === 'map') return <MapView map={map} parts={named} maxHeight={MAP_HEIGHT} />;
  return map?.kind === 'region' && <RegionView map={map} parts={named} height={MAP_HEIGHT} />;
}

interface ImportPreviewProps {
  readonly preview: Preview;
  readonly choices: Choices;
  readonly onChange: (choices: Choices) => void;
}

export function ImportPreview({ preview, choices, onChange }: ImportPreviewProps): ReactNode {
  const { reading, sketch, notes, omitted, omittedCount } = preview;
  const [wanted, setWanted] = useState<Page>('columns');
  const omissions = useMemo(() => omittedTable(omitted), [omitted]);
  const listed = omitted.length < omittedCount ? `, ${omitted.length} listed` : '';
  const pages = (
    [
      ['columns', reading && 'In the file'],
      ['result', sketch && 'As imported'],
      ['omitted', reading && `Lines not taken (${omittedCount}${listed})`],
    ] as const
  ).filter(([, label]) => label);
  const [page] = pages.find(([name]) => name === wanted) ?? pages[0] ?? [];

  return (
    <Stack direction="row" spacing={1.5} sx={{ flex: 1, minHeight: 0 }}>
      {page && (
        <Stack sx={{ flex: 1, minWidth: 0, border: 1, borderColor: 'divider', borderRadius: 1 }}>
          <Tabs
            value={page}
            onChange={(_, next: Page) => setWanted(next)}
            aria-label="Preview"
            sx={{ flexShrink: 0 }}
          >
            {pages.map(([name, label]) => (
              <Tab key={name} value={name} label={label} />
            ))}
          </Tabs>
          <Stack sx={{ flex: 1, minHeight: 0 }}>
            {page === 'columns' && reading && (
              <ImportColumns
                reading={reading}
                badLines={new Set(omitted.filter(({ isBad }) => isBad).map(({ line }) => line))}
                onMeaning={(column, name) => onChange(withMeaning(choices, reading, column, name))}
                onUnit={(name, unit) => onChange({ ...choices, units: { ...choices.units, [name]: unit } })}
              />
            )}
            {page === 'result' && sketch && <TableView table={sketch.table} />}
            {page === 'omitted' && <TableView table={omissions} />}
          </Stack>
        </Stack>
      )}
      {(sketch?.map || notes.length > 0) && (
        <Stack
          spacing={1}
          tabIndex={0}
          role="region"
          aria-label="Map and notes"
          sx={{ width: '32%', overflowY: 'auto' }}
        >
          {sketch?.map && (
            <Box>
              <SketchMap sketch={sketch} />
            </Box>
          )}
          {notes.map((note) => (
            <Typography key={note} variant="body2" sx={{ pl: 1, borderLeft: 2, borderColor: 'info.main' }}>
              {namingControls(note)}
            </Typography>
          ))}
        </Stack>
      )}
    </Stack>
  );
}
