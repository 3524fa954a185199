import ZoomInOutlined from '@mui/icons-material/ZoomInOutlined';
import ZoomOutMapOutlined from '@mui/icons-material/ZoomOutMapOutlined';
import ZoomOutOutlined from '@mui/icons-material/ZoomOutOutlined';
import { IconButton, Stack } from '@mui/material';
import type { ReactNode } from 'react';

interface ZoomButtonsProps {
  /** Names the view that `onReset` goes back to. */
  readonly whole: string;
  readonly onZoom: (factor: number) => void;
  readonly onReset: () => void;
}

export function ZoomButtons({ whole, onZoom, onReset }: ZoomButtonsProps): ReactNode {
  return (
    <Stack direction="row">
      <IconButton aria-label="Zoom in" title="Zoom in (or Ctrl and the wheel)" onClick={() => onZoom(2)}>
        <ZoomInOutlined fontSize="small" />
      </IconButton>
      <IconButton aria-label="Zoom out" title="Zoom out" onClick={() => onZoom(0.5)}>
        <ZoomOutOutlined fontSize="small" />
      </IconButton>
      <IconButton aria-label={whole} title={whole} onClick={onReset}>
        <ZoomOutMapOutlined fontSize="small" />
      </IconButton>
    </Stack>
  );
}
