import HelpOutlineOutlined from '@mui/icons-material/HelpOutlineOutlined';
import { IconButton, Tooltip } from '@mui/material';
import { useEffect, useState, type ReactNode } from 'react';
import { ManualDialog } from './manual-dialog.tsx';

export function HelpButton(): ReactNode {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (event.key !== 'F1') return;
      event.preventDefault();
      setOpen(true);
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  useEffect(() => window.plumbline?.onMenu((command) => command === 'help' && setOpen(true)), []);
  return (
    <>
      <Tooltip title="Help (F1)">
        <IconButton onClick={() => setOpen(true)}>
          <HelpOutlineOutlined fontSize="small" />
        </IconButton>
      </Tooltip>
      <ManualDialog isOpen={isOpen} onClose={() => setOpen(false)} />
    </>
  );
}
