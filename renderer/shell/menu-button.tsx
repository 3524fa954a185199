import ArrowDropDown from '@mui/icons-material/ArrowDropDown';
import { Button, ListItemText, Menu, MenuItem, type ButtonProps } from '@mui/material';
import { useState, type ReactNode } from 'react';

export interface MenuEntry {
  readonly label: string;
  readonly detail?: string;
  readonly act: () => void;
}

export function MenuButton({
  entries,
  ...button
}: ButtonProps & { entries: readonly MenuEntry[] }): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement | null>(null);
  const choose = ({ act }: MenuEntry): void => {
    setAnchor(null);
    act();
  };
  return (
    <>
      <Button
        {...button}
        aria-haspopup="menu"
        endIcon={<ArrowDropDown sx={{ ml: -0.75 }} />}
        onClick={(event) => setAnchor(event.currentTarget)}
      />
      <Menu anchorEl={anchor} open={anchor !== null} onClose={() => setAnchor(null)} transitionDuration={0}>
        {entries.map((entry) => (
          <MenuItem
            key={entry.label}
            onClick={() => choose(entry)}
            sx={{ maxWidth: 420, whiteSpace: 'normal' }}
          >
            <ListItemText primary={entry.label} secondary={entry.detail} />
          </MenuItem>
        ))}
      </Menu>
    </>
  );
}
