import { Paper, Stack, Typography, type SxProps } from '@mui/material';
import type { ReactNode } from 'react';

interface PanelProps {
  readonly title: string;
  readonly remark?: string;
  readonly actions?: ReactNode;
  readonly children: ReactNode;
  readonly sx?: SxProps;
}

/** The card round a chart, a map or a table. */
export function Panel({ title, remark, actions, children, sx }: PanelProps): ReactNode {
  return (
    <Paper
      variant="outlined"
      component="section"
      aria-label={title}
      sx={{ display: 'flex', flexDirection: 'column', minWidth: 0, ...sx }}
    >
      <Stack direction="row" spacing={1} sx={{ alignItems: 'center', px: 1.5, minHeight: 34 }}>
        <Typography variant="subtitle2" component="h2" sx={{ flexShrink: 0 }}>
          {title}
        </Typography>
        <Typography variant="caption" noWrap title={remark} sx={{ color: 'text.secondary', flex: 1 }}>
          {remark}
        </Typography>
        {actions}
      </Stack>
      {children}
    </Paper>
  );
}
