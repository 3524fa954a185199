import { Alert, Box, Chip, CircularProgress, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';

interface ScreenProps {
  readonly title: string;
  readonly subtitle: string;
  readonly isSimulated?: boolean;
  readonly actions?: ReactNode;
  readonly tabs?: ReactNode;
  /** When it changes, the body starts at its top again. */
  readonly page?: string;
  readonly children: ReactNode;
}

/** The frame of whatever fills the middle of the window. */
export function Screen({
  title,
  subtitle,
  isSimulated,
  actions,
  tabs,
  page,
  children,
}: ScreenProps): ReactNode {
  return (
    <>
      <Box sx={{ bgcolor: 'background.paper', borderBottom: 1, borderColor: 'divider', px: 2 }}>
        <Stack direction="row" spacing={1} useFlexGap sx={{ alignItems: 'center', py: 1, flexWrap: 'wrap' }}>
          <Typography variant="h6" component="h1" noWrap>
            {title}
          </Typography>
          {isSimulated && <Chip label="Simulated" size="small" variant="outlined" />}
          <Typography variant="body2" noWrap title={subtitle} sx={{ color: 'text.secondary', flex: 1 }}>
            {subtitle}
          </Typography>
          <Stack direction="row" spacing={1} useFlexGap sx={{ ml: 'auto', flexWrap: 'wrap' }}>
            {actions}
          </Stack>
        </Stack>
        {tabs}
      </Box>
      <Stack
        key={page}
        tabIndex={0}
        spacing={1.5}
        sx={{ p: 1.5, flex: 1, overflowY: 'auto', '& > *': { flexShrink: 0 } }}
      >
        {children}
      </Stack>
    </>
  );
}

/** Stands in for something that is still loading, or has failed to. */
export function Pending({ error }: { error: Error | null }): ReactNode {
  return error ? (
    <Alert severity="error" sx={{ m: 2 }}>
      {error.message}
    </Alert>
  ) : (
    <CircularProgress size={24} aria-label="Loading" sx={{ m: 4, alignSelf: 'center' }} />
  );
}
