import { Box, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import { useAbout } from '../api.ts';
import { Facts } from '../results/facts.tsx';

/** For a file that is none of them. */
export function ImportFormats({ isOpen }: { isOpen: boolean }): ReactNode {
  const { formats } = useAbout().data!;
  return (
    <Box component="details" open={isOpen} sx={{ flexShrink: 0 }}>
      <Typography component="summary" variant="body2" sx={{ cursor: 'pointer', pb: 0.5 }}>
        Formats that are recognised, besides plain tables
      </Typography>
      <Facts facts={formats.map(({ subject, names }) => ({ label: subject, value: names }))} />
    </Box>
  );
}
