import ArrowDropDown from '@mui/icons-material/ArrowDropDown';
import { Button, ListItemText, ListSubheader, Menu, MenuItem, type ButtonProps } from '@mui/material';
import { group } from 'd3-array';
import { useState, type ReactNode } from 'react';

export interface MenuEntry {
  readonly label: string;
  readonly detail?: string;
  /** The heading of its column, in a menu that has several. */
  readonly group?: string;
  readonly act: () => void;
}

const COLUMN_WIDTH = 320;

export function MenuButton({
  entries,
  ...button
}: ButtonProps & { entries: readonly MenuEntry[] }): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement | null>(null);
  const choose = ({ act }: MenuEntry): void => {
    setAnchor(null);
    act();
  };
  const columns = [...group(entries, (entry) => entry.group)];
  const sideBySide = {
    display: 'grid',
    gridAutoFlow: 'dense',
    gridTemplateColumns: `repeat(${columns.length}, minmax(0, ${COLUMN_WIDTH}px))`,
  };
  return (
    <>
      <Button
        {...button}
        aria-haspopup="menu"
        endIcon={<ArrowDropDown sx={{ ml: -0.75 }} />}
        onClick={(event) => setAnchor(event.currentTarget)}
      />
      <Menu
        anchorEl={anchor}
        open={anchor !== null}
        onClose={() => setAnchor(null)}
        transitionDuration={0}
        slotProps={{ list: { sx: columns.length > 1 ? sideBySide : undefined } }}
      >
        {columns.flatMap(([heading, own], column) => [
          heading && (
            <ListSubheader
              key={heading}
              role="presentation"
              disableSticky
              sx={{ gridColumn: column + 1, bgcolor: 'transparent', lineHeight: 2.5, fontWeight: 600 }}
            >
              {heading}
            </ListSubheader>
          ),
          ...own.map((entry) => (
            <MenuItem
              key={entry.label}
              onClick={() => choose(entry)}
              sx={{ gridColumn: column + 1, alignItems: 'start', maxWidth: 420, whiteSpace: 'normal' }}
            >
              <ListItemText primary={entry.label} secondary={entry.detail} />
            </MenuItem>
          )),
        ])}
      </Menu>
    </>
  );
}
