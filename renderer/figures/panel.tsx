import { Paper, Stack, Typography, type SxProps } from '@mui/material';
import type { ReactNode } from 'react';
import type { Figure, Parts } from '../../presentation/figures.ts';
import { FigureMenu } from '../files/figure-menu.tsx';

interface PanelProps {
  readonly title: string;
  readonly remark?: string;
  readonly actions?: ReactNode;
  /** The figure that the panel shows, to offer for saving. */
  readonly drawn?: { readonly figure: Figure; readonly parts: Parts };
  readonly children: ReactNode;
  readonly sx?: SxProps;
}

/** They fit in the height of the title's row. */
const TWO_LINES = {
  display: '-webkit-box',
  WebkitBoxOrient: 'vertical',
  WebkitLineClamp: 2,
  overflow: 'hidden',
  lineHeight: 1.2,
} as const;

/** The card round a chart, a map or a table. */
export function Panel({ title, remark, actions, drawn, children, sx }: PanelProps): ReactNode {
  return (
    <Paper
      variant="outlined"
      component="section"
      aria-label={title}
      sx={{ display: 'flex', flexDirection: 'column', minWidth: 0, ...sx }}
    >
      <Stack direction="row" spacing={1} sx={{ alignItems: 'center', px: 1.5, minHeight: 34 }}>
        <Typography variant="subtitle2" component="h2" noWrap title={title} sx={{ flexShrink: 1 }}>
          {title}
        </Typography>
        <Typography variant="caption" title={remark} sx={{ color: 'text.secondary', flex: 1, ...TWO_LINES }}>
          {remark}
        </Typography>
        {actions}
        {drawn && <FigureMenu {...drawn} />}
      </Stack>
      {children}
    </Paper>
  );
}
