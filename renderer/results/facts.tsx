import { Box, Typography } from '@mui/material';
import { Fragment, type ReactNode } from 'react';
import type { Fact } from '../../presentation/figures.ts';

/** Labels and values in `columns` pairs of columns. */
export function Facts({ facts, columns = 1 }: { facts: readonly Fact[]; columns?: number }): ReactNode {
  return (
    <Box
      component="dl"
      sx={{
        display: 'grid',
        gridTemplateColumns: `repeat(${columns}, auto 1fr)`,
        columnGap: 2,
        rowGap: 0.5,
        m: 0,
        px: 1.5,
        pb: 1.5,
      }}
    >
      {facts.map(({ label, value }, index) => (
        <Fragment key={index}>
          <Typography component="dt" variant="body2" sx={{ color: 'text.secondary' }}>
            {label}
          </Typography>
          <Typography
            component="dd"
            variant="body2"
            sx={{ overflowWrap: 'anywhere', whiteSpace: 'pre-line' }}
          >
            {value}
          </Typography>
        </Fragment>
      ))}
    </Box>
  );
}
