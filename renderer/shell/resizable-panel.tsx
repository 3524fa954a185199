import { Box, Stack } from '@mui/material';
import { useRef, useState, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react';
import { useAbout } from '../api.ts';
import { rememberLayout } from './layout.ts';

/** Widths in pixels. `growth` is the direction in which the free edge moves to widen the panel. */
const PANELS = {
  tree: { label: 'Width of the project tree', usual: 236, least: 160, most: 480, growth: 1 },
  side: { label: 'Width of the side panel', usual: 330, least: 280, most: 640, growth: -1 },
};
const KEY_STEPS: Record<string, number> = { ArrowLeft: -16, ArrowRight: 16 };

export function ResizablePanel({
  panel,
  children,
}: {
  panel: keyof typeof PANELS;
  children: ReactNode;
}): ReactNode {
  const { label, usual, least, most, growth } = PANELS[panel];
  const limited = (wanted: number): number => Math.round(Math.min(most, Math.max(least, wanted)));
  const remembered = useAbout().data?.layout[panel];
  const [width, setWidth] = useState(limited(remembered ?? usual));
  const grip = useRef({ x: 0, width });

  const onPointerDown = ({ currentTarget, pointerId, clientX }: PointerEvent): void => {
    currentTarget.setPointerCapture(pointerId);
    grip.current = { x: clientX, width };
  };
  const onPointerMove = ({ currentTarget, pointerId, clientX }: PointerEvent): void => {
    if (currentTarget.hasPointerCapture(pointerId))
      setWidth(limited(grip.current.width + growth * (clientX - grip.current.x)));
  };
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key in KEY_STEPS) setWidth(limited(width + growth * KEY_STEPS[key]));
  };
  const remember = (): void => {
    if (width !== (remembered ?? usual)) rememberLayout({ [panel]: width });
  };
  return (
    <Stack
      component={panel === 'side' ? 'aside' : 'nav'}
      aria-label={panel === 'side' ? undefined : 'Project'}
      style={{ width }}
      sx={{
        position: 'relative',
        flexShrink: 0,
        maxWidth: '35vw',
        [growth > 0 ? 'borderRight' : 'borderLeft']: 1,
        borderColor: 'divider',
        bgcolor: 'background.paper',
      }}
    >
      {children}
      <Box
        role="separator"
        tabIndex={0}
        aria-label={label}
        aria-orientation="vertical"
        aria-valuenow={width}
        aria-valuemin={least}
        aria-valuemax={most}
        {...{ onPointerDown, onPointerMove, onKeyDown }}
        onPointerUp={remember}
        onKeyUp={remember}
        sx={{
          position: 'absolute',
          insetBlock: 0,
          [growth > 0 ? 'right' : 'left']: -4,
          width: 6,
          zIndex: 1,
          cursor: 'col-resize',
          touchAction: 'none',
          userSelect: 'none',
          '&:hover, &:focus-visible': { bgcolor: 'primary.main', outline: 'none' },
        }}
      />
    </Stack>
  );
}
