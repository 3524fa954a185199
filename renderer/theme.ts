import { createTheme, Fade, useTheme, type PaletteOptions, type Theme } from '@mui/material';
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
  focusVisible: true,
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
    // Maps and scrolling panes take the focus too.
    MuiCssBaseline: {
      styleOverrides: ({ palette }) => ({
        ':where(:focus-visible)': { outline: `2px solid ${palette.primary.main}`, outlineOffset: -2 },
        ':where(svg:focus:not(:focus-visible))': { outline: 0 },
      }),
    },
    // A placeholder gives the value that a run will take, so it has to be readable.
    MuiInputBase: {
      styleOverrides: {
        input: ({ theme: { palette } }) => ({
          '&::placeholder': { color: palette.text.secondary, opacity: 0.9 },
        }),
      },
    },
    MuiButtonBase: { defaultProps: { disableRipple: true } },
    MuiButton: { defaultProps: { size: 'small', disableElevation: true } },
    MuiIconButton: { defaultProps: { size: 'small' } },
    MuiAutocomplete: { defaultProps: { slotProps: { paper: { elevation: 8 } } } },
    MuiTextField: { defaultProps: { size: 'small', fullWidth: true } },
    // In a list that grows as it opens, a quick click is pressed on one entry and released on another, and is lost.
    MuiMenu: { defaultProps: { slots: { transition: Fade }, transitionDuration: 100 } },
    MuiList: { defaultProps: { dense: true } },
    // An interactive tooltip takes the clicks meant for what it covers.
    MuiTooltip: { defaultProps: { disableInteractive: true } },
    MuiPaper: {
      styleOverrides: {
        root: { backgroundImage: 'none' },
        // A shadow alone does not part a dark menu from the page.
        elevation8: ({ theme: { palette } }) => ({ border: `1px solid ${palette.divider}` }),
      },
    },
    MuiTab: { styleOverrides: { root: { minHeight: 38, minWidth: 0, padding: '6px 14px' } } },
    MuiTabs: { styleOverrides: { root: { minHeight: 38 } } },
    MuiListItemIcon: { styleOverrides: { root: { minWidth: 30 } } },
    MuiAlert: {
      styleOverrides: {
        root: { border: '1px solid color-mix(in srgb, currentColor 20%, transparent)' },
        message: { overflowWrap: 'anywhere' },
      },
    },
  },
});

/** The colours of charts and maps in the current mode. */
export function usePalette(): Palette {
  return useTheme().palette.mode === 'dark' ? DARK : LIGHT;
}
