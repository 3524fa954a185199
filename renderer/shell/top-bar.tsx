import DarkModeOutlined from '@mui/icons-material/DarkModeOutlined';
import LightModeOutlined from '@mui/icons-material/LightModeOutlined';
import { Box, IconButton, Stack, Tooltip, Typography, useColorScheme, useTheme } from '@mui/material';
import type { ReactNode } from 'react';
import { HelpButton } from '../help/help-button.tsx';
import { rememberLayout } from './layout.ts';

export function TopBar({ children }: { children?: ReactNode }): ReactNode {
  const { setMode } = useColorScheme();
  const isDark = useTheme().palette.mode === 'dark';
  const toggle = (): void => {
    const theme = isDark ? 'light' : 'dark';
    setMode(theme);
    rememberLayout({ theme });
  };
  return (
    <Stack
      component="header"
      direction="row"
      spacing={1}
      sx={{
        alignItems: 'center',
        px: 1.5,
        height: 46,
        flexShrink: 0,
        borderBottom: 1,
        borderColor: 'divider',
        bgcolor: 'background.paper',
      }}
    >
      <Stack direction="row" spacing={1} sx={{ alignItems: 'center', width: 218, minWidth: 110 }}>
        <img src="icon.svg" alt="" width={24} height={24} />
        <Typography sx={{ fontWeight: 650, fontSize: 15 }}>Plumbline</Typography>
      </Stack>
      {children}
      <Box sx={{ flex: 1 }} />
      <HelpButton />
      <Tooltip title={isDark ? 'Light mode' : 'Dark mode'}>
        <IconButton onClick={toggle}>
          {isDark ? <LightModeOutlined fontSize="small" /> : <DarkModeOutlined fontSize="small" />}
        </IconButton>
      </Tooltip>
    </Stack>
  );
}
