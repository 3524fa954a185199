import ArrowDropDown from '@mui/icons-material/ArrowDropDown';
import ChevronRight from '@mui/icons-material/ChevronRight';
import { Button, ListItemText, Menu, MenuItem } from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { api, type RunInfo } from '../api.ts';
import { IN_SYSTEM, SystemExport } from '../files/system-export.tsx';
import type { useExport } from '../files/use-export.ts';
import { Pending } from '../shell/screen.tsx';
import {
  PLACE_FORMATS,
  POINT_FORMATS,
  TABLE_FORMATS,
  useOwnFormats,
  type NamedFormat,
} from './export-formats.ts';

interface ExportMenuProps {
  readonly project: string;
  readonly run: RunInfo;
  /** What the run offers besides its tables and grids. */
  readonly products: readonly NamedFormat[];
  readonly save: ReturnType<typeof useExport>;
}

/** An entry for each result, which opens a menu of formats. */
export function ExportMenu({ project, run, products, save }: ExportMenuProps): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement | null>(null);
  const [opened, setOpened] = useState<{ part: string; entry: HTMLElement } | null>(null);
  const [projected, setProjected] = useState<string>();
  // Finding out means reading every part, so it waits until it is wanted.
  const { data: shapes, error } = useQuery({
    queryKey: ['run', project, run.id, { shapes: true }],
    queryFn: () => api.run.shapes.query({ project, runId: run.id }),
    enabled: anchor !== null,
  });
  const formats = {
    grid: [...useOwnFormats()('grid'), ...TABLE_FORMATS],
    places: PLACE_FORMATS,
    table: TABLE_FORMATS,
  };
  const formatsOf = (part: string): readonly NamedFormat[] =>
    part === 'predictions' ? POINT_FORMATS : formats[shapes![part]];
  const entry = ([label, format]: NamedFormat, part?: string): ReactNode => (
    <MenuItem
      key={`${part} ${format}`}
      onClick={() => {
        setOpened(null);
        setAnchor(null);
        save(format, part);
      }}
    >
      <ListItemText primary={`${label}…`} />
    </MenuItem>
  );
  const partEntry = ({ name, title }: RunInfo['parts'][number]): ReactNode => (
    <MenuItem
      key={name}
      aria-haspopup="menu"
      onClick={({ currentTarget }) => setOpened({ part: name, entry: currentTarget })}
    >
      <ListItemText primary={shapes?.[name] === 'grid' ? `${title} as a grid` : title} />
      <ChevronRight fontSize="small" sx={{ ml: 2, mr: -1 }} />
    </MenuItem>
  );
  return (
    <>
      <Button
        aria-haspopup="menu"
        endIcon={<ArrowDropDown sx={{ ml: -0.75 }} />}
        onClick={({ currentTarget }) => setAnchor(currentTarget)}
      >
        Export
      </Button>
      <Menu
        anchorEl={anchor}
        open={anchor !== null && shapes !== undefined}
        onClose={() => setAnchor(null)}
        transitionDuration={0}
      >
        {products.map((product) => entry(product))}
        {run.parts.filter(({ name }) => shapes?.[name] === 'grid').map(partEntry)}
        {run.parts.filter(({ name }) => shapes?.[name] !== 'grid').map(partEntry)}
      </Menu>
      {error && <Pending error={error} />}
      <Menu
        anchorEl={opened?.entry}
        open={opened !== null}
        onClose={() => setOpened(null)}
        anchorOrigin={{ vertical: 'top', horizontal: 'left' }}
        transformOrigin={{ vertical: 8, horizontal: 'right' }}
        transitionDuration={0}
      >
        {opened && formatsOf(opened.part).map((format) => entry(format, opened.part))}
        {opened && shapes?.[opened.part] !== 'table' && (
          <MenuItem
            onClick={() => {
              setOpened(null);
              setAnchor(null);
              setProjected(opened.part);
            }}
          >
            <ListItemText primary={`${IN_SYSTEM}…`} />
          </MenuItem>
        )}
      </Menu>
      {projected && shapes && (
        <SystemExport
          formats={formatsOf(projected)}
          onExport={(format, system) => save(format, projected, system)}
          onClose={() => setProjected(undefined)}
        />
      )}
    </>
  );
}
