import { createTheme, useTheme, type PaletteOptions, type Theme } from '@mui/material';
import { DARK, LIGHT, type Palette } from '../presentation/figures.ts';

export const FONT: string = "'Inter Variable', system-ui, sans-serif";

function paletteOf({ text, muted, line, sea, paper, series, rejected }: Palette): PaletteOptions {
  return {
    primary: { main: series[0] },
    error: { main: rejected },
    text: { primary: text, secondary: muted },
    divider: line,
    background: { default: sea, paper },
  };
}

export const theme: Theme = createTheme({
  colorSchemes: { light: { palette: paletteOf(LIGHT) }, dark: { palette: paletteOf(DARK) } },
  shape: { borderRadius: 5 },
  typography: {
    fontFamily: FONT,
    fontSize: 12.5,
    button: { textTransform: 'none', whiteSpace: 'nowrap' },
    h6: { fontSize: 17, fontWeight: 600 },
    subtitle2: { fontWeight: 600 },
    overline: { fontWeight: 600, letterSpacing: '0.06em' },
  },
  components: {
    MuiButton: { defaultProps: { size: 'small', disableElevation: true } },
    MuiIconButton: { defaultProps: { size: 'small' } },
    MuiTextField: { defaultProps: { size: 'small', fullWidth: true } },
    MuiList: { defaultProps: { dense: true } },
    // An interactive tooltip takes the clicks meant for what it covers.
    MuiTooltip: { defaultProps: { disableInteractive: true } },
    MuiPaper: { styleOverrides: { root: { backgroundImage: 'none' } } },
    MuiTab: { styleOverrides: { root: { minHeight: 38, minWidth: 0, padding: '6px 14px' } } },
    MuiTabs: { styleOverrides: { root: { minHeight: 38 } } },
    // Focus darkens a row, and muted text would lose its contrast there.
    MuiListItemButton: {
      styleOverrides: { root: { '&.Mui-focusVisible .MuiListItemText-secondary': { color: 'inherit' } } },
    },
    MuiListItemIcon: { styleOverrides: { root: { minWidth: 30 } } },
    MuiAlert: { styleOverrides: { message: { overflowWrap: 'anywhere' } } },
  },
});

/** The colours of charts and maps in the current mode. */
export function usePalette(): Palette {
  return useTheme().palette.mode === 'dark' ? DARK : LIGHT;
}
