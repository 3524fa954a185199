import ArrowDropDown from '@mui/icons-material/ArrowDropDown';
import ChevronRight from '@mui/icons-material/ChevronRight';
import { Button, ListItemText, Menu, MenuItem } from '@mui/material';
import { useState, type ReactNode } from 'react';
import { useGridNames, type RunInfo } from '../api.ts';
import type { Format } from '../files/use-export.ts';
import { Pending } from '../shell/screen.tsx';
import { CSV, GRID_FORMATS, POINT_FORMATS, type NamedFormat } from './export-formats.ts';

interface ExportMenuProps {
  readonly project: string;
  readonly run: RunInfo;
  /** What the run offers besides its tables and grids. */
  readonly products: readonly NamedFormat[];
  readonly save: (format: Format, part?: string) => void;
}

/** An entry for each result. A grid's entry opens a menu of formats. */
export function ExportMenu({ project, run, products, save }: ExportMenuProps): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement | null>(null);
  const [opened, setOpened] = useState<{ grid: string; entry: HTMLElement } | null>(null);
  const { data: grids, error } = useGridNames(project, run.id, anchor !== null);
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
  const gridEntry = ({ name, title }: RunInfo['parts'][number]): ReactNode => (
    <MenuItem
      key={name}
      aria-haspopup="menu"
      onClick={({ currentTarget }) => setOpened({ grid: name, entry: currentTarget })}
    >
      <ListItemText primary={`${title} as a grid`} />
      <ChevronRight fontSize="small" sx={{ ml: 2, mr: -1 }} />
    </MenuItem>
  );
  const tableEntries = ({ name, title }: RunInfo['parts'][number]): ReactNode[] =>
    (name === 'predictions' ? POINT_FORMATS : [CSV]).map(([label, format]) =>
      entry([`${title} as ${label}`, format], name),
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
        open={anchor !== null && grids !== undefined}
        onClose={() => setAnchor(null)}
        transitionDuration={0}
      >
        {products.map((product) => entry(product))}
        {run.parts.filter(({ name }) => grids?.includes(name)).map(gridEntry)}
        {run.parts.filter(({ name }) => !grids?.includes(name)).flatMap(tableEntries)}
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
        {[...GRID_FORMATS, CSV].map((format) => entry(format, opened?.grid))}
      </Menu>
    </>
  );
}
